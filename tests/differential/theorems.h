// Checks that rest on the Abstraction Theorem or the frame rule, against what they conclude.
#pragma once

#include "comparison.h"

#include <memory>

namespace handoff::differential {

inline bool uses_a_theorem(const Check& check) {
  return check.claim != Check::Claim::extends &&
         (check.base >= 0 || (check.inner && check.inner->via));
}

/// Runs the whole check as `handoff check` does, with each engine that the panel has, and adds to
/// `comparison` where it verifies a conclusion that is refuted without the theorem.
void hear_theorem(const std::shared_ptr<const Model>& model, const Check& check, const Panel& panel,
                  Comparison& comparison);

} // namespace handoff::differential
