// The transformers of the primitive commands.
#pragma once

#include "models/interpreter/interpreter.h"

namespace handoff::interpreter {

/// Applies a command to the state and the thread's locals, with the choices of a Move. It leaves
/// alone the commands that direct control or transfer ownership.
Effect transform(const Component& subject, const Command& command, const Scope& scope,
                 std::span<const Word> choices, Configuration& configuration);

/// Composes the subject's heap with `state`, or says why that is undefined.
Effect receive(const Component& subject, const Heap& state, Configuration& configuration);

/// The threads that the operation could wake, in ascending order.
std::vector<Word> sleepers_for(const command::Sleepers& wake, const Scope& scope,
                               const Configuration& configuration);

/// Whether the load reads a cell that the subject has given up, and so chooses its value.
bool is_stale(const command::Load& load, Word address, const Configuration& configuration);

} // namespace handoff::interpreter
