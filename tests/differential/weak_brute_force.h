// The oracle under c11 and tso: every execution graph, over a few values, that meets the axioms.
//
// A graph grows by one move at a time, with each write that a load could read and each place in
// modification order for a store. Nothing but weak_axioms.h rules one out.
#pragma once

#include "brute_force.h"

namespace handoff::differential {

/// Tries about `effort` graphs. It also has the reference interpreter judge a sample of them.
BruteForce enumerate_graphs(const Problem& problem, std::size_t effort);

/// Why the axioms do not let the schedule show this violation and history, if they do not.
std::optional<std::string> flaw_by_axioms(const Problem& problem, const Refutation& refutation,
                                          const History& history);

} // namespace handoff::differential
