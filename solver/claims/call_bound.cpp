// Bounds the calls that a component makes, from its control flow alone.
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"
#include "models/passes/loop_forest.h"
#include "solver/claims/claims.h"

namespace handoff {
namespace {

/// No engine gets this far, so larger bounds need not be told apart.
constexpr std::int64_t countless = 1'000'000;

/// In a routine without loops, every edge goes to a higher label.
std::int64_t calls_on_longest_path(const Routine& routine) {
  std::vector<std::int64_t> from(routine.code.size());
  for (auto label = Label(routine.code.size()) - 1; label >= 0; --label) {
    for (const Label next : successors(routine.code[label]))
      from[label] = std::max(from[label], from[next]);
    from[label] += is<command::Call>(routine.code[label]) ? 1 : 0;
  }
  return from.empty() ? 0 : from.front();
}

/// Counts each Call once for every round of the loops around it.
std::int64_t calls_in_all_rounds(const Routine& routine, int unroll, std::vector<SourcePos>& cut) {
  const LoopForest forest = find_loops(routine);
  std::vector<std::int64_t> rounds(routine.code.size(), 1);
  for (const Instruction& instruction : routine.code) {
    const auto* repeat = std::get_if<command::Repeat>(&instruction.command);
    if (!repeat) continue;
    const Loop& loop = routine.loops[repeat->loop];
    const int repeats = loop.constant_trips > 0 ? loop.constant_trips : unroll;
    bool holds_call = false;
    for (Label label = 0; label < Label(rounds.size()); ++label) {
      if (!is<command::Call>(routine.code[label])) continue;
      if (!forest.contains(forest.innermost[instruction.next], label)) continue;
      rounds[label] = std::min(countless, rounds[label] * (repeats + 1));
      holds_call = true;
    }
    if (holds_call && loop.constant_trips == 0) cut.push_back(loop.pos);
  }
  std::int64_t calls = 0;
  for (Label label = 0; label < Label(rounds.size()); ++label)
    if (is<command::Call>(routine.code[label])) calls += rounds[label];
  return std::min(countless, calls);
}

} // namespace

CallBound bound_calls(const Component& outer, const Contract* offers, const Bounds& bounds) {
  CallBound bound;
  const auto calls_of = [&](const Routine& routine) {
    return routine.loops.empty() ? calls_on_longest_path(routine)
                                 : calls_in_all_rounds(routine, bounds.unroll, bound.loops);
  };
  std::int64_t per_method = 0;
  for (const Routine& method : outer.methods)
    if (!outer.is_client && (!offers || find_named(offers->methods, method.name)))
      per_method = std::max(per_method, calls_of(method));

  std::int64_t calls = per_method * bounds.calls;
  for (const Routine& thread : outer.threads) calls += calls_of(thread);
  bound.calls = int(std::min(countless, calls));
  return bound;
}

} // namespace handoff
