// The part of an unrolling's formula that a question depends on.
#pragma once

#include "encoding/unroll/unroll.h"

namespace handoff::unrolling {

/// Run::formula without the definitions of the variables that the expanded `goal` does not depend
/// on. Definitions always have a solution, and the constraints are all kept, so the goal can be met
/// in both or in neither.
Term slice_for(Terms& terms, const Run& run, Term goal);

} // namespace handoff::unrolling
