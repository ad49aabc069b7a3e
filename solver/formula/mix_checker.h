// Decides one mix of calls after another, and keeps the guesses that they widen.
#pragma once

#include "encoding/unroll/unroll.h"
#include "solver/formula/workbench.h"

namespace handoff::formula {

class MixChecker {
public:
  MixChecker(const Problem& problem, const EngineOptions& options, Workbench& workbench);

  /// Adds to `found` the cuts and the coverage that it does not have yet, and any violation.
  /// Throws Undecided if the mix cannot be decided.
  void check(const unrolling::Mix& mix, Outcome& found);

  unrolling::Guesses& guesses() { return preparation_.guesses; }

private:
  bool check_as_guessed(const unrolling::Mix& mix, Outcome& found);

  Workbench& workbench_;
  Terms& terms_;
  Smt& smt_;
  unrolling::Preparation preparation_;
};

} // namespace handoff::formula
