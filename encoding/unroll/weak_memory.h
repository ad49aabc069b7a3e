// Turns the interleavings of an unrolling into the executions of a weak memory model.
//
// Time still orders program order, reads-from and the client's edges, and ownership is judged by
// it. graph.h and happens_before.h add the other relations, for axioms.h and races.h.
#pragma once

#include "encoding/unroll/unroll.h"
#include "encoding/unroll/visibility.h"

namespace handoff::unrolling {

/// Gives the axioms. Adds to the run its races, the precedence of its calls, what its steps need to
/// become moves, and the definitions that all these depend on.
Term add_weak_memory(Workspace& workspace, Visibility& visibility, Run& run);

} // namespace handoff::unrolling
