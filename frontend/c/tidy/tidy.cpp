// The order of the passes, and the compaction between them.
#include "frontend/c/tidy/passes.h"
#include "models/loop_forest.h"
#include "models/walk.h"

#include <utility>

namespace handoff::c {
namespace {

constexpr int max_tidy_rounds = 12;

/// Points every edge past the Skips. Of a cycle of them, one stays.
void bypass_skips(Routine& routine) {
  std::vector<Label> past(routine.code.size(), -1);
  const auto resolve = [&](Label& edge) {
    std::vector<Label> chain;
    for (; past[edge] < 0 && std::holds_alternative<command::Skip>(routine.code[edge].command);
         edge = routine.code[edge].next) {
      past[edge] = edge;
      chain.push_back(edge);
    }
    if (past[edge] >= 0) edge = past[edge];
    for (const Label skip : chain) past[skip] = edge;
  };
  for (const Label label : reverse_postorder(routine))
    for_each_edge(routine.code[label], [&](Label& edge) {
      Label target = edge;
      resolve(target);
      edge = target;
    });
}

void drop_unreachable(Routine& routine) {
  std::vector<Label> renumbered(routine.code.size(), -1);
  std::vector<Instruction> kept;
  for (const Label label : reverse_postorder(routine)) {
    renumbered[label] = Label(kept.size());
    kept.push_back(std::move(routine.code[label]));
  }
  for (Instruction& instruction : kept)
    for_each_edge(instruction, [&](Label& edge) { edge = renumbered[edge]; });
  routine.code = std::move(kept);
}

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

void compact(Routine& routine) {
  bypass_skips(routine);
  drop_unreachable(routine);
  drop_unused_locals(routine);
}

void tidy(Routine& routine) {
  compact(routine);
  bool has_changed = true;
  for (int round = 0; round < max_tidy_rounds && std::exchange(has_changed, false); ++round)
    for (const auto pass : {drop_irrelevant, merge_copies, forward_assignments, simplify_commands})
      if (pass(routine)) {
        compact(routine);
        has_changed = true;
      }
}

} // namespace handoff::c
