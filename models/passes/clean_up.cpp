// The order of the passes, and the compaction between them.
#include "models/passes/clean_up.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <utility>

namespace handoff {
namespace {

constexpr int max_clean_up_rounds = 12;

/// Keeps their order, which is from the outermost function inwards.
void drop_unused_locals(Routine& routine) {
  std::vector<LocalId> renumbered(routine.locals.size(), -1);
  for (Instruction& instruction : routine.code)
    rename_locals(instruction.command, [&](LocalId local) { return renumbered[local] = local; });
  std::vector<Local> kept;
  for (LocalId local = 0; local < LocalId(renumbered.size()); ++local) {
    if (local >= routine.parameters && renumbered[local] < 0) continue;
    renumbered[local] = LocalId(kept.size());
    kept.push_back(std::move(routine.locals[local]));
  }
  for (Instruction& instruction : routine.code)
    rename_locals(instruction.command, [&](LocalId local) { return renumbered[local]; });
  routine.locals = std::move(kept);
}

} // namespace

void clean_up(Routine& routine) {
  compact(routine);
  drop_unused_locals(routine);
  bool has_changed = true;
  for (int round = 0; round < max_clean_up_rounds && std::exchange(has_changed, false); ++round)
    for (const auto pass : {drop_irrelevant, shorten_fence_loops, merge_copies, forward_assignments,
                            simplify_commands})
      if (pass(routine)) {
        compact(routine);
        drop_unused_locals(routine);
        has_changed = true;
      }
}

} // namespace handoff
