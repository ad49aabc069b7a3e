// Turns a route through the search into a concrete schedule.
#pragma once

#include "solver/search/explore/worker.h"

namespace handoff::search {

/// Walks the route again under the same rules, with names that never change, and has Z3 choose
/// small values. If the route ends in a refuted history, they are values for which it is refuted.
Schedule concretize(const Setup& setup, const PassRules& rules, SolverCache& solver,
                    const Route& route);

} // namespace handoff::search
