// The reference interpreter: the paper's figure "Semantics of programs" on concrete values.
//
// It is the second implementation of the semantics, and shares nothing with encoding/. commands.cpp
// has the primitive commands, transfers.cpp calls and returns, and interpreter.cpp the control.
#pragma once

#include "models/interpreter/satisfaction.h"
#include "models/interpreter/schedule.h"
#include "models/interpreter/weak_memory.h"
#include "models/ir/evaluate.h"
#include "models/ir/problem.h"

#include <map>

namespace handoff::interpreter {

/// A routine that a thread is running.
struct Activation {
  const Routine* routine = nullptr;
  Label label = 0;
  std::vector<Word> locals;
  std::vector<int> repeats; ///< Of each loop, if loops are bounded.

  const MethodContract* contract = nullptr; ///< Null unless the routine is a method.
  std::vector<Word> slots;                  ///< The values of the slots of `contract`.
  std::vector<Word> base_slots;             ///< The same for the frame rule's base contract.

  const MethodContract* awaited = nullptr; ///< Set while the Call at `label` has not returned.
  std::vector<Word> awaited_slots;

  std::vector<Word> sleeps_on; ///< Of a sleeper: the address, and its bits.
  int linked_calls = 0;        ///< Those that it has begun.
  int linked_returns = 0;

  const Instruction& instruction() const { return routine->code[label]; }
};

/// Pairs of an element and zero, or of a key and its value. Those of sets and maps are sorted.
using Elements = std::vector<std::pair<Word, Word>>;

struct Configuration {
  Heap heap;                    ///< What the subject owns.
  std::vector<Word> once_owned; ///< Sorted; kept only for stale reads.
  std::vector<Elements> collections;
  std::map<int, Activation> threads; ///< Those that are running something.
  Heap extra;                        ///< What came in beyond the frame rule's base contract.
  int atomic_depth = 0;
  int atomic_thread = 0;   ///< The only one that may move while the depth is positive.
  int spurious_events = 0; ///< The failures and wake-ups so far that had no reason.
  /// Absent under sequential consistency. The heap holds the last write of each cell.
  std::optional<WeakMemory> weak_memory;

  /// Whether the initialiser or an atomic block keeps the thread from moving.
  bool excludes(int thread) const {
    return atomic_depth > 0 ? thread != atomic_thread : thread != 0 && threads.contains(0);
  }
};

/// What a move did.
struct Effect {
  enum class Status : std::uint8_t {
    done,
    stuck,   ///< The move does not apply, and the configuration is no longer meaningful.
    cut,     ///< The same, because of a bound: the move may apply.
    faulted, ///< The paper's top.
  };

  Status status = Status::done;
  std::string_view why;            ///< Unless done: a clause about the thread.
  const Instruction* at = nullptr; ///< Where the thread stopped; null for a call from outside.

  ViolationKind kind = ViolationKind::assertion;
  /// The share that a fault needed. Of kind `frame`, the cell as it changes hands.
  std::optional<Cell> cell;
  SourcePos clause; ///< Of missing ownership: the part of the assertion that failed.

  /// Also after a fault: without a state if it had none to transfer.
  std::optional<InterfaceAction> action;
  bool is_of_callee = false; ///< The action is the subject's own Call, or its return.

  /// Set if the move is a wait: the addresses on which it depends.
  std::optional<std::vector<Word>> awaited;

  bool is_done() const { return status == Status::done; }
  static Effect stuck(std::string_view reason) { return {.status = Status::stuck, .why = reason}; }
  static Effect cut(std::string_view reason) { return {.status = Status::cut, .why = reason}; }
  static Effect fault(ViolationKind violation, std::string_view reason,
                      std::optional<Cell> concerning = {}) {
    return {.status = Status::faulted, .why = reason, .kind = violation, .cell = concerning};
  }
};

class Observer {
public:
  virtual ~Observer() = default;
  /// These see each command other than Call and Return. One that does not complete has no `after`.
  virtual void before(const Configuration& configuration, const Move& move) = 0;
  virtual void after(const Configuration& configuration, int thread, const Instruction& done) = 0;

  /// Only run_schedule() calls these. It shows the moves that are done or fault.
  virtual void started(const Configuration& configuration) = 0;
  virtual void moved(const Configuration& configuration, int thread, const Effect& effect) = 0;
  virtual void ended(const Configuration& configuration) = 0;
  /// The moves that follow are those of the schedule's cycle.
  virtual void began_cycle() {}
  /// After a move: the schedule's lost cell is there, and not even a local points to it.
  virtual void found_lost() {}
};

class Interpreter {
public:
  struct Options {
    bool bounds_loops = false; ///< Cut a loop where an engine may.
    Observer* observer = nullptr;
  };

  /// The layout must be valid.
  Interpreter(const Problem& problem, std::vector<Word> layout, Options options)
      : problem_(problem), layout_(std::move(layout)), options_(options) {}

  /// The first configuration, or why the subject cannot start with these states.
  std::variant<Configuration, std::string_view> start(const Heap& initial_state,
                                                      const Heap& extra_state) const;
  /// Under weak memory this finds data races, but leaves the axioms to run_schedule().
  Effect perform(Configuration& configuration, const Move& move) const;
  /// Takes a running thread up to its next event.
  Effect run_silently(Configuration& configuration, int thread) const;

  /// Runs just the thread's next command, which is no Call or Return.
  Effect run_command(Configuration& configuration, const Move& move) const;

  const Problem& problem() const { return problem_; }
  const std::vector<Word>& layout() const { return layout_; }
  Scope scope_of(const Activation& activation, int thread) const {
    return {activation.locals, thread, layout_};
  }
  AssertionInstance instance(const Assertion& assertion, std::vector<Word> slots, int thread) const;
  AssertionInstance instance(const ClosedAssertion& assertion) const;
  AssertionInstance precondition(const MethodContract& method, std::vector<Word> arguments,
                                 int thread) const;
  /// `slots` are those that the precondition left.
  AssertionInstance postcondition(const MethodContract& method, std::vector<Word> slots,
                                  const std::vector<Word>& result, int thread) const;

private:
  Activation activate(const Routine& routine, std::vector<Word> arguments) const;
  Effect dispatch(Configuration& configuration, const Move& move) const;
  Effect step(Configuration& configuration, const Move& move) const;
  Effect run_silent_commands(Configuration& configuration, int thread, bool only_in_block) const;
  Effect wait(Configuration& configuration, int thread) const;

  Effect enter_method(Configuration& configuration, const Move& move) const;
  Effect leave_routine(Configuration& configuration, int thread) const;
  Effect call_out(Configuration& configuration, int thread) const;
  Effect resume(Configuration& configuration, const Move& move) const;
  Effect track_extra_state(Configuration& configuration, Activation& activation,
                           const InterfaceAction& action) const;

  Problem problem_;
  std::vector<Word> layout_;
  Options options_;
};

} // namespace handoff::interpreter
