// Decides which memory changes hands, by checking candidate contracts.
#pragma once

#include "driver/inference/trials.h"

namespace handoff::inference {

/// Candidates are run with one thread. What is unsafe only with two is a fault of the library, or
/// needs an assumption: a contract that passed less would hide it.
void infer_transfers(Draft& draft, const Trials& trials);

} // namespace handoff::inference
