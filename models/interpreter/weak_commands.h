// What commands and actions mean under weak memory, beyond what they mean without it.
#pragma once

#include "models/interpreter/interpreter.h"

namespace handoff::interpreter {

/// Like transform(), for a configuration with weak memory. It leaves data races to with_race().
Effect transform_weakly(const Component& subject, const Instruction& instruction,
                        const Scope& scope, const Move& move, Configuration& configuration);

/// Adds the action of a move that is done to the graph. `once_owned` is from before the move.
Effect record_action(Effect effect, const Move& move, const std::vector<Word>& once_owned,
                     Configuration& configuration);

/// Turns the effect into a fault if the graph has a data race.
Effect with_race(Effect effect, const Configuration& configuration);

/// Whether the load would choose its value, even if the subject owns the cell again.
bool reads_former_cell(const command::Load& load, Word address, const Move& move,
                       const Configuration& configuration);

} // namespace handoff::interpreter
