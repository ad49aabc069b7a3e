// Finds the executions in which a weak memory model would allow C code too little.
//
// The models know cells, and not their bytes, and keep every store in order under tso. Where that
// could matter, the guarded component fails an assertion that is beyond a limit (see limit.h).
#pragma once

#include "models/ir/model.h"
#include "models/theory/memory_model.h"

namespace handoff {

/// Nothing if the model is exact for all of the component's accesses.
std::optional<Component> with_weak_guards(const Component& component, MemoryModel model);

} // namespace handoff
