// The move of a thread that cannot go on.
#include "models/interpreter/explorer.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <algorithm>
#include <set>

namespace handoff::interpreter {
namespace {

/// The words that a thread can see, and their neighbours.
SmallDomains words_around(const Configuration& configuration, int thread) {
  std::set<Word> seen{0};
  for (const Cell& cell : configuration.heap) seen.insert(cell.value);
  const std::vector<Word>& locals = configuration.threads.at(thread).locals;
  seen.insert(locals.begin(), locals.end());
  std::set<Word> words;
  for (const Word word : seen)
    for (const Word distance : {-1, 0, 1}) words.insert(apply(Op::add, word, distance));
  const std::vector<Word> all(words.begin(), words.end());
  return {.choices = all, .contents = {0}};
}

/// Tries the ways through an atomic block, on the latest writes.
class BlockAttempt : Explorer {
public:
  BlockAttempt(const Interpreter& outer, const Configuration& from, int thread)
      : Explorer(outer.problem(), outer.layout(), words_around(from, thread)),
        thread_(thread), open_{from} {
    open_.back().weak_memory.reset();
  }

  /// What the thread waits for, unless there is a way.
  std::optional<Effect> run() {
    constexpr std::size_t max_configurations = 100'000;
    Effect waiting{.at = &open_.back().threads.at(thread_).instruction(),
                   .awaited = std::vector<Word>()};
    for (std::set<std::string> seen; !open_.empty();) {
      const Configuration from = std::move(open_.back());
      open_.pop_back();
      if (!seen.insert(key_of(from)).second) continue;
      if (seen.size() > max_configurations || has_way_from(from, waiting)) return std::nullopt;
    }
    return waiting;
  }

private:
  bool has_way_from(const Configuration& from, Effect& waiting) {
    const Activation& activation = from.threads.at(thread_);
    const Instruction& instruction = activation.instruction();
    if (const auto* load = std::get_if<command::Load>(&instruction.command)) {
      const Word address = evaluate(load->address, interpreter_.scope_of(activation, thread_));
      std::vector<Word>& awaited = waiting.awaited.value();
      if (std::ranges::count(awaited, address) == 0) awaited.push_back(address);
    }
    for (std::vector<Word>& values : choices_at(thread_, from)) {
      Configuration next = from;
      const Effect effect =
          interpreter_.run_command(next, {.thread = thread_, .values = std::move(values)});
      if (effect.status == Effect::Status::faulted) return true;
      if (!effect.is_done() && waiting.at->text.empty()) waiting.at = &instruction;
      if (!effect.is_done() || next.spurious_events > from.spurious_events) continue;
      if (next.atomic_depth == 0) return true;
      open_.push_back(std::move(next));
    }
    return false;
  }

  int thread_;
  std::vector<Configuration> open_;
};

} // namespace

Effect Interpreter::wait(Configuration& configuration, int thread) const {
  int budget = 1'000'000;
  const Activation& activation = configuration.threads.at(thread);
  std::set<std::pair<Label, std::vector<Word>>> repeats;
  while (budget-- > 0) {
    const Instruction& instruction = activation.instruction();
    const auto* sleepers = std::get_if<command::Sleepers>(&instruction.command);
    if (configuration.atomic_depth == 0) {
      if (sleepers != nullptr && sleepers->operation == command::Sleepers::Operation::wait &&
          !activation.sleeps_on.empty())
        return {.at = &instruction, .awaited = std::vector{activation.sleeps_on.front()}};
      if (is<command::Repeat>(instruction) &&
          !repeats.emplace(activation.label, activation.locals).second)
        return {.at = &instruction, .awaited = std::vector<Word>()};
      if (is<command::BeginAtomic>(instruction))
        if (auto waiting = BlockAttempt(*this, configuration, thread).run()) return *waiting;
    }
    if (is_event(instruction.command) || !run_command(configuration, {.thread = thread}).is_done())
      break;
  }
  return Effect::stuck("does not have to wait");
}

} // namespace handoff::interpreter
