// Proves a library one thread at a time, forgetting how threads correlate.
//
// This is Flanagan and Qadeer's thread-modular model checking. Whatever any view does to a shared
// state, every other view of that state must endure. That covers any number of threads and more
// executions than exist, so it can only prove.
#pragma once

#include "solver/search/explore/explorer.h"
#include "solver/search/passes/views.h"

namespace handoff::search {

/// The least set of views that holds the start and is closed under steps and interference. Gives
/// nothing if a view faults, cannot be followed by the specification, or does not fit the space.
std::optional<ClosedViews> close_views(const Setup& setup, const ViewRules& rules,
                                       std::deque<SolverCache>& solvers,
                                       const ExplorerHooks& hooks);

/// Tries each fate of unlinked blocks with a few calls, and gives those that work, the best first.
std::vector<Unlinked> promising_fates(const Setup& setup, const ViewRules& rules,
                                      std::deque<SolverCache>& solvers, const ExplorerHooks& hooks);

} // namespace handoff::search
