// The oracle for `terminates`, `lock_free` and `leak_free`, under sequential consistency.
//
// It follows their definitions on a StepGraph, and shares nothing with the search.
#pragma once

#include "models/ir/problem.h"

namespace handoff::differential {

struct PropertyBruteForce {
  std::optional<int> calls;   ///< The fewest with which the property fails.
  bool is_exhaustive = false; ///< Over the values of a StepGraph, for all executions with fewer.
  bool has_excused = false;   ///< It met calls that wait where those of the specification can.
};

/// Takes about `effort` steps. The subject must call no other component, and have no `initially`.
PropertyBruteForce brute_force_property(const Problem& problem, std::size_t effort);

} // namespace handoff::differential
