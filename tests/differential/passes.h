// Each of the search engine's proving passes as a decider of its own, whatever the engine would
// try.
#pragma once

#include "comparison.h"

namespace handoff::differential {

/// They answer `unknown` where the pass does not apply or proves nothing. Where it ends with a set
/// of states they verify, and report an internal error as well if that set fails its check.
std::vector<Decider> pass_deciders();

/// How many states the exact pass visits that the final sets of the other passes do not cover.
struct CoverageOfExactStates {
  int proofs = 0; ///< The passes that ended with a set.
  int states = 0;
  int uncovered = 0;
};

CoverageOfExactStates compare_with_exact_states(const Problem& problem, const Budget& budget);

} // namespace handoff::differential
