// What happens-before says of locations: data races under c11, and which loads are stale.
#pragma once

#include "encoding/unroll/happens_before.h"

namespace handoff::unrolling {

/// That an access races with the first write of its location. Those that cannot are left out.
using EarlyAccesses = std::map<const Operation*, Term>;

/// Adds a stop for each operation that can race with an earlier one.
EarlyAccesses add_races(SymbolicGraph& graph, HappensBefore& happens_before,
                        std::vector<Stop>& stops);

/// Adds a stop wherever the guess idle_iterations_of() may be wrong.
void doubt_idle_iterations(SymbolicGraph& graph, Events& events);

/// Whether the cell came in again, and that does not happen before the load.
Term may_miss_return(SymbolicGraph& graph, HappensBefore& happens_before, const Access& load);

} // namespace handoff::unrolling
