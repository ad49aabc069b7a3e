// Chooses the engine for a problem.
#pragma once

#include "solver/claims/check.h"

namespace handoff {

/// Whether the formula engine cannot decide it: it knows no properties and no sleepers.
bool needs_search(const Problem& problem);

/// The first answer to the problem. A pass by the search has not been confirmed yet.
Outcome run_engines(const Problem& problem, EngineChoice choice, const EngineOptions& options,
                    const Budget& budget, const Deciders& deciders = {});

} // namespace handoff
