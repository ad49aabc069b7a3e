// Tidies freshly lowered code, since the engines pay for every instruction and local.
#pragma once

#include "models/routine.h"

namespace handoff::language {

/// Folds temporaries into the instruction that reads them, and lets those that remain share one
/// local for each slot. `slots` has -1 for a local that is no temporary.
void remove_temporaries(Routine& routine, const std::vector<int>& slots);

} // namespace handoff::language
