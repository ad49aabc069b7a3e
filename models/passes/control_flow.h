// Analyses of a routine's control-flow graph.
#pragma once

#include "models/ir/routine.h"

namespace handoff {

std::vector<Label> successors(const Instruction& instruction);
/// For each label, the reachable ones that lead to it.
std::vector<std::vector<Label>> predecessors_in(const Routine& routine);

/// For each instruction, the BeginAtomic of the outermost block around it, or else itself.
std::vector<Label> outermost_blocks(const Routine& routine);

/// The local that a command assigns, or -1.
LocalId target_of(const Command& command);

/// Whether a command is an event: one that a Move of a Schedule stands for. These are Choose,
/// Load, Store, New, Delete, Collect, Call and Return. The others are silent.
bool is_event(const Command& command);

/// Drops unreachable code, and Skips but for one at label 0 and one on each cycle of Skips. The
/// rest is put in reverse postorder.
void compact(Routine& routine);

/// The last step of every front end. Drops unreachable code and Skips, finds the loops (also
/// those that `goto` makes) and their constant trip counts, and inserts EnterLoop and Repeat.
void finish_routine(Routine& routine);

/// For each label, the locals, in ascending order, that may be read before they are next assigned.
std::vector<std::vector<LocalId>> live_locals(const Routine& routine);

} // namespace handoff
