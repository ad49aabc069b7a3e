// Which loops certainly end.
#pragma once

#include "models/passes/loop_forest.h"
#include "models/passes/simplify.h"

namespace handoff {

/// Whether the loop is a single cycle of assignments and exits, one of which a counter must take.
bool is_counted_loop(const Routine& routine, const LoopForest& forest, int loop,
                     const Simplifier& simplifier);

} // namespace handoff
