// Memory over recorded events: a read has the value of the write that it sees, and the share that
// is held is the initial one plus the changes with earlier clocks.
#pragma once

#include "encoding/unroll/visibility.h"
#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

/// The condition that defines each variable of the reads and demands. They have a solution for
/// every order of the clocks and all choices. Adds a stop for each guess that they rely on.
TermMap<Term> define_memory(Workspace& workspace, const Component& component, Events& events,
                            Visibility& visibility);

} // namespace handoff::unrolling
