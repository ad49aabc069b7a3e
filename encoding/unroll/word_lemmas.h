// How comparisons of words, such as `p == q + 1` and `x < y`, bear on each other.
//
// A solver that takes them for propositions needs them. One that has the bits of the adders
// can take minutes to find them.
#pragma once

#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

/// Relates the comparisons among these atoms. The result holds wherever the facts of the origins
/// do.
Term word_lemmas(Workspace& workspace, std::span<const Term> atoms);

} // namespace handoff::unrolling
