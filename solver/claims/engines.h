// Chooses the engine for a problem, and turns whatever it throws into `unknown`.
#pragma once

#include "solver/claims/check.h"

namespace handoff {

/// Call it in a `catch (...)` block.
Undecided current_failure();

Outcome run_engines(const Problem& problem, EngineChoice choice, const EngineOptions& options,
                    const Budget& budget);

} // namespace handoff
