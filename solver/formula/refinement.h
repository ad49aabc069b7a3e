// Linearizability of one mix of calls, by refinement: ask for a history that no known run of the
// specification explains, find a run for it, and rule out all that runs like it explain.
#pragma once

#include "solver/formula/generalise.h"

namespace handoff::formula {

class Refinement {
public:
  /// `executions` holds the formula of the subject, which cannot fail. The executions in which
  /// `explained` holds are known to have a run of the specification.
  Refinement(unrolling::Workspace& workspace, Smt& smt, const unrolling::Run& subject,
             GrowingFormula& executions, Term explained);

  /// An execution whose history the specification cannot produce. Throws Undecided if it is for a
  /// bound that it cannot.
  std::optional<Schedule> find_unexplained();

private:
  std::optional<Schedule> find_unexplained_where(Term goal);
  bool explain(Valuation& execution);
  bool explain_by_solver(Valuation& execution);
  void rule_out(Term explains, Valuation& execution, const Solution& run);

  unrolling::Workspace& workspace_;
  Terms& terms_;
  Smt& smt_;
  const unrolling::Run& subject_;
  GrowingFormula& executions_;
  Generaliser generaliser_;
  std::optional<unrolling::SpecificationEncoding> specification_;
  std::vector<Term> hints_;
  std::vector<Term> unexplained_; ///< That no known path of the specification fits.
  int explanations_ = 0;
};

} // namespace handoff::formula
