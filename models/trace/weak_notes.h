// What a trace says of weak memory: orders, stale reads, the client's synchronisation and races.
#pragma once

#include "models/interpreter/weak_memory.h"
#include "models/trace/naming.h"

#include <vector>

namespace handoff::interpreter {

/// Adds notes and edges to a finished trace, and the sentence of its fault if that is a data race.
/// `step_of` gives the step of each event.
void add_weak_notes(Trace& trace, const Model& model, const WeakMemory& memory,
                    const std::vector<int>& step_of, Naming& naming);

} // namespace handoff::interpreter
