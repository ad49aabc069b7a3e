// Checks the set of states that a proving pass ends with, before anything is called verified.
//
// The set is a proof if it covers the initial states, and every step of a member succeeds and leads
// to a state that it covers. The checks run the steps again. They use none of the pass's work
// lists, and take from its tables and normal forms only a hint of which member to compare with.
#pragma once

#include "solver/search/passes/views.h"

#include <deque>

namespace handoff::search {

/// Why the set is no proof; nothing if it is one.
using ProofFlaw = std::optional<std::string>;

/// For a pass with a monitor. The members are the states that no later one has covered. Uses one
/// thread for each solver.
ProofFlaw check_invariant(const Setup& setup, const PassRules& rules, const StateTable& states,
                          std::deque<SolverCache>& solvers);

/// For the modular pass, whose set must also be closed under the interference of other views.
ProofFlaw check_views(const Setup& setup, const ClosedViews& closed,
                      std::deque<SolverCache>& solvers);

} // namespace handoff::search
