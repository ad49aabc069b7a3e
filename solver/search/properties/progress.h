// The judge of `terminates` and `lock_free`.
//
// An endless execution waits or repeats a loop again and again. So after each such step of a pass,
// the judge looks for a cycle in the tail that starts there.
#pragma once

#include "solver/search/properties/tail_graph.h"

namespace handoff::search {

/// If the pass keeps histories, calls may wait where those of the specification can.
std::unique_ptr<Judge> make_progress_judge(const Setup& setup, const PassRules& rules,
                                           SolverCache& solver, Endlessness sought);

} // namespace handoff::search
