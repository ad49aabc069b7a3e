// The result of a check, as reports show it.
#pragma once

#include "models/trace.h"
#include "solver/contract_checks.h"
#include "solver/membership.h"

namespace handoff {

/// A violation that the reference interpreter has confirmed.
struct Counterexample {
  std::string component; ///< Whose execution it is.
  std::string sentence;  ///< What went wrong.
  /// Absent for a violation by a contract.
  std::optional<Schedule> schedule;
  std::optional<Trace> trace;
  /// For a history that cannot be explained: how much of it can, and what is allowed next.
  std::optional<Membership> explanation;
  std::optional<ContractWitness> contract_witness;
};

/// One hypothesis of a claim, such as a side condition of the frame rule.
struct Obligation {
  std::string title;
  std::optional<Verdict> verdict; ///< Absent if it was not reached.
  std::optional<Bounds> bounds;
  double seconds = 0;
};

struct CheckResult {
  std::string name;
  std::string claim;
  SourcePos pos;
  Verdict verdict = Verdict::unknown;

  ViolationKind kind = ViolationKind::assertion;
  std::optional<Counterexample> counterexample;
  UnknownReason reason = UnknownReason::solver;
  std::string
      detail; ///< Why it is unknown, or what a failed side condition does and does not mean.

  Bounds bounds;
  std::optional<Bounds> finished_bounds; ///< The largest that passed, if not all did.
  bool loops_cut = true;
  std::vector<SourcePos> cut_loops;
  std::vector<std::string> assumptions; ///< Such as sequential consistency.
  std::vector<std::string> warnings;
  std::vector<Obligation> obligations;
  Statistics statistics;
  double seconds = 0;
};

} // namespace handoff
