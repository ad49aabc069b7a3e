// The oracle: every execution of the reference interpreter over a few values.
//
// By the paper's subset corollary, a library is linearized by another if the other has all of its
// histories. So each state is paired with the specification's states after the same history.
// Small domains can miss a violation, so only what the oracle finds is evidence.
#pragma once

#include "support/whole_explorer.h"

#include <set>

namespace handoff::differential {

struct Refutation {
  ViolationKind kind;
  Schedule schedule;
};

struct BruteForce {
  std::optional<Refutation> refutation;
  bool is_exhaustive = false;      ///< Over the narrow domains, if there is no refutation.
  std::set<std::string> returning; ///< The methods that it saw return.
  /// Under weak memory: an execution on which the interpreter and the oracle's axioms differ.
  std::optional<Schedule> misjudged;
};

/// Two addresses far apart and one value for contents.
interpreter::SmallDomains narrow_domains(const Problem& problem);
/// Addresses whose blocks overlap, and which equal the small constants of a program.
interpreter::SmallDomains wide_domains(const Problem& problem);

/// Tries the narrow domains, then the wide ones, each for about `effort` transitions. Loops have no
/// bound.
BruteForce brute_force(const Problem& problem, std::size_t effort);

} // namespace handoff::differential
