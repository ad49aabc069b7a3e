// Every move of the reference interpreter, with its free choices drawn from small sets.
#pragma once

#include "models/interpreter/interpreter.h"

#include <functional>

namespace handoff::interpreter {

struct SmallDomains {
  std::vector<Word> arguments; ///< These also serve as results of outgoing calls.
  std::vector<Word> choices;   ///< Of `nondet()` and stale reads.
  std::vector<Word> contents;  ///< Of cells that come in or are allocated.
  std::vector<Word> addresses; ///< The addresses that `new` tries.
  /// When `new` also tries the first free block that is far from all of these.
  enum class Fresh : std::uint8_t { always, if_none_is_free } fresh = Fresh::always;
};

class Explorer {
public:
  /// Is given each move that is done or faults, with the configuration after it.
  using Visit = std::function<void(const Move&, Configuration&&, const Effect&)>;

  struct Start {
    Heap initial_state;
    Heap extra_state;
    Configuration configuration;
  };

  Explorer(const Problem& problem, std::vector<Word> layout, SmallDomains domains,
           Interpreter::Options options = {});

  const Interpreter& interpreter() const { return interpreter_; }
  /// Whether a cap or a bound has hidden a move so far.
  bool has_cut() const { return has_cut_; }

  std::vector<Start> starts();
  /// The moves of a thread that is running.
  void for_each_step_of(int thread, const Configuration& from, const Visit& visit);
  void attempt(const Move& move, Configuration from, const Visit& visit);

  /// Equal for configurations that differ only in locals that are never read again.
  std::string key_of(const Configuration& configuration);

protected:
  std::vector<Match> states_of(const AssertionInstance& instance, const Heap& held);
  void for_each_resume(int thread, const Configuration& from, const Visit& visit);
  std::vector<std::vector<Word>> choices_at(int thread, const Configuration& at);
  std::vector<std::vector<Word>> allocations_at(int thread, const Configuration& at);
  std::vector<std::vector<Word>> combinations(const std::vector<std::vector<Word>>& options);

  Interpreter interpreter_;
  SmallDomains domains_;
  bool has_cut_ = false;
  std::map<const Routine*, std::vector<std::vector<LocalId>>> live_;
};

} // namespace handoff::interpreter
