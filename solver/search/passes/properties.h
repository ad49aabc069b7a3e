// The passes that decide `terminates`, `lock_free` and `leak_free`.
#pragma once

#include "solver/search/passes/weak.h"

namespace handoff::search {

/// Visits the executions under the problem's memory model, with a judge for its property. With
/// `only_deadlocks`, a hang counts only if its threads do nothing but wait and read.
FinishedPass explore_property(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
                              const ExplorerHooks& hooks, bool only_deadlocks);

} // namespace handoff::search
