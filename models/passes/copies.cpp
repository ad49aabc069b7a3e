// Drops dead assignments, and merges copied locals as a register allocator would.
#include "models/ir/walk.h"
#include "models/passes/clean_up.h"
#include "models/passes/control_flow.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace handoff {
namespace {

using Liveness = std::vector<std::vector<LocalId>>;

/// The local that the command copies, or -1.
LocalId source_of_copy(const Command& command) {
  const auto* assign = std::get_if<command::Assign>(&command);
  return assign != nullptr && assign->value.kind == Expr::Kind::local ? LocalId(assign->value.value)
                                                                      : -1;
}

bool drop_dead_assignments(Routine& routine, const Liveness& live) {
  bool has_changed = false;
  for (Instruction& instruction : routine.code) {
    if (!only_assigns(instruction.command)) continue;
    const LocalId target = target_of(instruction.command);
    if (source_of_copy(instruction.command) != target &&
        std::binary_search(live[instruction.next].begin(), live[instruction.next].end(), target))
      continue;
    instruction.command = command::Skip{};
    has_changed = true;
  }
  return has_changed;
}

/// For each copied local, the copied locals that may hold another value while both are live.
std::vector<std::set<LocalId>> find_rivals(const Routine& routine, const Liveness& live) {
  std::vector<bool> is_copied(routine.locals.size());
  for (const Instruction& instruction : routine.code)
    if (const LocalId source = source_of_copy(instruction.command); source >= 0)
      is_copied[source] = is_copied[target_of(instruction.command)] = true;
  std::vector<std::set<LocalId>> rivals(routine.locals.size());
  const auto note = [&](LocalId assigned, const std::vector<LocalId>& others, LocalId source) {
    for (const LocalId other : others) {
      if (!is_copied[assigned] || !is_copied[other] || other == assigned || other == source)
        continue;
      rivals[assigned].insert(other);
      rivals[other].insert(assigned);
    }
  };
  std::vector<LocalId> at_entry(routine.parameters);
  std::iota(at_entry.begin(), at_entry.end(), 0);
  at_entry.insert(at_entry.end(), live[0].begin(), live[0].end());
  for (LocalId parameter = 0; parameter < routine.parameters; ++parameter)
    note(parameter, at_entry, -1);
  for (const Instruction& instruction : routine.code)
    if (const LocalId target = target_of(instruction.command); target >= 0)
      note(target, live[instruction.next], source_of_copy(instruction.command));
  return rivals;
}

bool coalesce(Routine& routine, std::vector<std::set<LocalId>> rivals) {
  std::vector<LocalId> merged_into(routine.locals.size());
  std::iota(merged_into.begin(), merged_into.end(), 0);
  const auto survivor = [&](LocalId local) {
    while (merged_into[local] != local)
      local = merged_into[local] = merged_into[merged_into[local]];
    return local;
  };
  // Parameters stay in place, and a caller's name wins over a helper's.
  const auto rank = [&](LocalId local) {
    return std::pair(local >= routine.parameters && routine.locals[local].name.empty(), local);
  };
  bool has_changed = false;
  for (const Instruction& instruction : routine.code) {
    const LocalId source = source_of_copy(instruction.command);
    if (source < 0) continue;
    const auto [kept, gone] =
        std::minmax({survivor(source), survivor(target_of(instruction.command))},
                    [&](LocalId first, LocalId second) { return rank(first) < rank(second); });
    if (kept == gone || rivals[kept].contains(gone)) continue;
    merged_into[gone] = kept;
    for (const LocalId rival : std::exchange(rivals[gone], {})) {
      rivals[kept].insert(rival);
      rivals[rival].insert(kept);
    }
    has_changed = true;
  }
  for (Instruction& instruction : routine.code) {
    rename_locals(instruction.command, survivor);
    const LocalId source = source_of_copy(instruction.command);
    if (source >= 0 && source == target_of(instruction.command))
      instruction.command = command::Skip{};
  }
  return has_changed;
}

} // namespace

bool merge_copies(Routine& routine) {
  const bool has_dropped = drop_dead_assignments(routine, live_locals(routine));
  return coalesce(routine, find_rivals(routine, live_locals(routine))) || has_dropped;
}

} // namespace handoff
