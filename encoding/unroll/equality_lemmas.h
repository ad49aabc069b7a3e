// Consequences of equations such as `p == q + 1`, which say how words and blocks coincide.
//
// A solver that takes equations for propositions needs them. One that has the bits of the adders
// can take minutes to find them.
#pragma once

#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

/// Relates the equations among these atoms. The result holds wherever the facts of the origins do.
Term equality_lemmas(Workspace& workspace, std::span<const Term> atoms);

} // namespace handoff::unrolling
