// A limit on work that is counted and not timed, so that it runs out at the same point in every
// run.
#pragma once

#include "solver/budget.h"

#include <cstdint>

namespace handoff {

/// For one thread. A unit is about a nanosecond on a current processor.
class Allowance {
public:
  explicit Allowance(std::uint64_t units) : left_(units) {}

  std::uint64_t left() const { return left_; }
  /// Throws Undecided once nothing is left.
  void spend(std::uint64_t units) {
    left_ = units < left_ ? left_ - units : 0;
    if (left_ == 0) throw Undecided(UnknownReason::limit, "the allowance of work was spent");
  }

private:
  std::uint64_t left_;
};

} // namespace handoff
