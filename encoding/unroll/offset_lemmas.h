// Valid consequences of equations such as `p == q + 1`, which say how blocks overlap.
//
// From the bits of the adders alone, Z3 can take minutes to see that such equations compose.
#pragma once

#include "encoding/terms.h"

namespace handoff::unrolling {

/// Relates the equations between variables in `condition`, wherever one of them has an offset.
Term offset_lemmas(Terms& terms, Term condition);

} // namespace handoff::unrolling
