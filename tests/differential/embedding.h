// Matches the library's part of two symbolic states, with no hint of how their names correspond.
#pragma once

#include "solver/search/state/state.h"
#include "solver/search/symbolic/solver_cache.h"

namespace handoff::differential {

/// Whether some terms of `state` for the variables of `member` give it the same globals and
/// threads, in some order, and the same contents in all cells that both reach, without
/// contradicting its path condition.
bool embeds(const search::State& member, const search::State& state, search::SolverCache& solver);

} // namespace handoff::differential
