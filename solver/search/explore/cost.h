// What multiplied the states of a search that did not finish, and what the user could change.
#pragma once

#include "solver/search/state/setup.h"
#include "solver/search/symbolic/solver_cache.h"

#include <deque>

namespace handoff::search {

/// Sentences, the last without its full stop.
std::string explain_cost(const Setup& setup, std::deque<SolverCache>& solvers,
                         std::uint64_t states);

} // namespace handoff::search
