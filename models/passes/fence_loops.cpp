// A back-off loop may hold a fence. With no access between them, many fences are as good as one.
#include "models/ir/walk.h"
#include "models/passes/clean_up.h"
#include "models/passes/control_flow.h"
#include "models/passes/termination.h"

#include <set>

namespace handoff {
namespace {

/// The loop must be counted, and so a single cycle. Gives whether it changed the routine.
bool leave_after_one_pass(Routine& routine, const LoopForest& forest, int loop) {
  std::vector<Label> body;
  std::set<Label> exits;
  bool has_fence = false;
  for (Label label = 0; label < Label(routine.code.size()); ++label) {
    if (!forest.contains(loop, label)) continue;
    body.push_back(label);
    has_fence |= is<command::Fence>(routine.code[label]);
    for (const Label next : successors(routine.code[label]))
      if (!forest.contains(loop, next)) exits.insert(next);
  }
  if (!has_fence || exits.size() != 1) return false;
  const Label exit = *exits.begin();
  const Label header = forest.loops[loop].header;
  const std::vector<std::vector<Label>> predecessors = predecessors_in(routine);
  const std::vector<LocalId> live = live_locals(routine)[exit];
  for (const Label label : body)
    if (std::ranges::binary_search(live, target_of(routine.code[label].command)) ||
        (label != header && predecessors[label].size() != 1))
      return false;
  for (const Label label : body)
    for_each_edge(routine.code[label], [&](Label& edge) {
      if (edge == header) edge = exit;
    });
  return true;
}

} // namespace

bool shorten_fence_loops(Routine& routine) {
  if (!has_command<command::Fence>(routine)) return false;
  const LoopForest forest = find_loops(routine);
  if (forest.loops.empty()) return false;
  const Simplifier simplifier(routine);
  bool has_changed = false;
  for (int loop = 0; loop < int(forest.loops.size()); ++loop)
    if (is_counted_loop(routine, forest, loop, simplifier))
      has_changed |= leave_after_one_pass(routine, forest, loop);
  return has_changed;
}

} // namespace handoff
