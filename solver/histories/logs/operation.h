// A history without symbols or memory, as a list of operations: calls paired with their returns.
#pragma once

#include "models/theory/word.h"

#include <climits>
#include <span>
#include <vector>

namespace handoff::logs {

/// The time of an action is its index in the history. This is later than any.
constexpr int never = INT_MAX;

struct Operation {
  int call = 0;
  int ret = never;
  int method = 0; ///< Index into the contract's methods.
  int thread = 1;
  std::span<const Word> arguments;
  Word result = 0;

  bool is_pending() const { return ret == never; }
};

/// An operation as it takes effect.
struct Step {
  const Operation* operation = nullptr;
  std::uint32_t choices = 0; ///< Bit i is the outcome of its i-th `nondet()`.
};

using Run = std::vector<Step>;

} // namespace handoff::logs
