// The clean-up of code from the modelling language. Unlike clean_up(), it leaves the user's own
// locals and loops as they were written, because traces show them.
#pragma once

#include "models/ir/routine.h"

namespace handoff {

/// Folds temporaries into the instruction that reads them, and lets those that remain share one
/// local for each slot. `slots` has -1 for a local that is no temporary.
void remove_temporaries(Routine& routine, const std::vector<int>& slots);

} // namespace handoff
