// Proves a library one thread at a time, forgetting how threads correlate.
//
// A view is a shared state and one call in progress. Whatever any view does to a shared state,
// every other view of that state must endure. Published nodes are never forgotten and are numbered
// in the order of their publication, so a pointer that one view holds still means the same node
// afterwards. This covers any number of threads and more executions than exist, so it can only
// prove.
#pragma once

#include "solver/search/explore/explorer.h"

namespace handoff::search {

/// `guess` is null for safety alone.
bool prove_modularly(const Setup& setup, const LinearizationGuess* guess, int calls,
                     SolverCache& solver, const ExplorerHooks& hooks);

} // namespace handoff::search
