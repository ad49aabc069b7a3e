#include "solver/search/step/progress_rules.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <algorithm>
#include <set>

namespace handoff::search {
namespace {

using Place = ProgressRules::Place;

template <class Neighbours>
std::vector<bool> reached_from(Label start, std::size_t size, const Neighbours& neighbours) {
  std::vector<bool> reached(size);
  for (std::vector<Label> work{start}; !work.empty();) {
    const Label label = work.back();
    work.pop_back();
    if (reached[label]) continue;
    reached[label] = true;
    for (const Label next : neighbours(label)) work.push_back(next);
  }
  return reached;
}

void mark_loops(const Routine& routine, std::vector<Place>& places) {
  const std::vector<std::vector<Label>> predecessors = predecessors_in(routine);
  const std::size_t size = places.size();
  for (Label label = 0; label < Label(size); ++label) {
    const auto* repeat = std::get_if<command::Repeat>(&routine.code[label].command);
    if (repeat == nullptr || routine.loops[repeat->loop].constant_trips > 0) continue;
    const auto after =
        reached_from(label, size, [&](Label at) { return successors(routine.code[at]); });
    const auto before = reached_from(label, size, [&](Label at) { return predecessors[at]; });
    for (std::size_t at = 0; at < size; ++at) places[at].is_in_loop |= after[at] && before[at];
  }
}

/// Follows the nesting of atomic blocks and calls, which is the same on every path to a label.
void mark_blocks_and_calls(const Routine& routine, bool is_of_client, std::vector<Place>& places) {
  struct Nesting {
    Label at = 0;
    Label block = -1;
    int blocks = 0;
    int calls = 0;
  };
  // Code inside blocks that begin at different labels may have been merged.
  std::set<std::pair<Label, Label>> seen;
  for (std::vector<Nesting> work{{.calls = is_of_client ? 0 : 1}}; !work.empty();) {
    Nesting now = work.back();
    work.pop_back();
    if (!seen.emplace(now.at, now.block).second) continue;
    const Instruction& instruction = routine.code[now.at];
    places[now.at].is_in_call |= now.calls > 0;
    if (is<command::BeginAtomic>(instruction) && now.blocks++ == 0) now.block = now.at;
    if (is<command::EndAtomic>(instruction) && --now.blocks == 0) now.block = -1;
    if (const auto* mark = std::get_if<command::Linked>(&instruction.command))
      now.calls += mark->is_call ? 1 : -1;
    const auto* sleepers = std::get_if<command::Sleepers>(&instruction.command);
    if (sleepers != nullptr && sleepers->operation == command::Sleepers::Operation::wait)
      places[now.block >= 0 ? now.block : now.at].may_wait = true;
    if (now.block >= 0 && (is<command::Assume>(instruction) || is<command::Repeat>(instruction)))
      places[now.block].may_wait = true;
    for (const Label next : successors(instruction))
      work.push_back({next, now.block, now.blocks, now.calls});
  }
}

} // namespace

ProgressRules::ProgressRules(const Program& program) {
  for (const Code& code : program.routines) {
    const Routine& routine = *code.routine;
    std::vector<Place>& its = places.emplace_back(routine.code.size());
    if (int(places.size()) - 1 == program.init) continue;
    mark_loops(routine, its);
    mark_blocks_and_calls(routine, program.component.is_client, its);
    for (std::size_t at = 0; at < its.size(); ++at)
      loops_store |= its[at].is_in_loop && is<command::Store>(routine.code[at]);
  }
}

bool ProgressRules::may_recur() const {
  return std::ranges::any_of(places, [](const std::vector<Place>& its) {
    return std::ranges::any_of(its, &Place::may_recur);
  });
}

} // namespace handoff::search
