// Chooses the engine for a problem.
#pragma once

#include "solver/claims/check.h"

namespace handoff {

Outcome run_engines(const Problem& problem, EngineChoice choice, const EngineOptions& options,
                    const Budget& budget);

} // namespace handoff
