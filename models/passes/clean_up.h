// Passes that shorten a routine and keep its accesses, faults and results.
//
// Unoptimised C copies every value several times, and each local that is live at a step multiplies
// the states of a search. Each pass needs a compact routine, and gives whether it changed it.
#pragma once

#include "models/ir/routine.h"

#include <functional>

namespace handoff {

/// Whether all that the command does is to give a local a value.
inline bool only_assigns(const Command& command) {
  return std::holds_alternative<command::Assign>(command) ||
         std::holds_alternative<command::Choose>(command);
}

/// Runs all the passes until they are done. The routine still begins with its Skip.
void clean_up(Routine& routine);

/// Turns a test that is decided into a Skip, and one of `!x` into one of `x`.
bool simplify_test(Instruction& instruction);

/// If `start` assigns a constant that decides the next test, goes straight to where that leads.
/// `simplify` must fold constants.
bool thread_jump(Routine& routine, Label start, const std::function<Expr(Expr)>& simplify);

/// Puts the values of assignments in the place of the locals, where that costs nothing.
bool forward_assignments(Routine& routine);
/// Simplifies expressions, and bypasses the tests that they decide.
bool simplify_commands(Routine& routine);
/// Drops what no access, fault or result depends on, such as the counter of a back-off loop.
bool drop_irrelevant(Routine& routine);
/// Runs a loop at most once if it certainly ends, and all that it leaves behind is fences.
bool shorten_fence_loops(Routine& routine);
/// Drops dead assignments, and makes one local of two that are copied and never differ.
bool merge_copies(Routine& routine);

} // namespace handoff
