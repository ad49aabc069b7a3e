// Sequences, sets and maps as rows of registers, whose number is a guess.
#pragma once

#include "encoding/unroll/recorder.h"

namespace handoff::unrolling {

/// Records the operation, and gives its result if it has one.
Term apply_to_collection(Recorder& recorder, const Component& component,
                         const command::Collect& operation, Term key, Term value);

} // namespace handoff::unrolling
