// Decides the goals of one check, one at a time, and keeps the record of it.
#pragma once

#include "solver/claims/check.h"
#include "solver/claims/confirm.h"
#include "solver/claims/second_opinion.h"

namespace handoff {

struct Answer {
  Verdict verdict = Verdict::unknown;
  std::optional<Violation> violation;
  UnknownReason reason = UnknownReason::solver;
  std::string detail;
  std::optional<Bounds> passed; ///< Of `unknown`: the largest bounds at which the goal holds.
};

class Prover {
public:
  /// Obligations, statistics, coverage and what the bounds cut go into `record`.
  Prover(const Plan& plan, const CheckOptions& options, const Budget& budget, CheckResult& record)
      : plan_(plan), options_(options), budget_(budget), record_(record) {}

  struct Stop {
    const Goal* goal;
    Answer answer;
  };

  /// Goes on up to the first goal that does not hold, and lists the rest as not reached.
  std::optional<Stop> prove(const Goals& goals);

  /// The same for the check's guards and its properties, once the goals of its claim hold.
  std::optional<Stop> prove_guards() { return prove_in_order(plan_.guards); }
  std::optional<Stop> prove_properties() { return prove_in_order(plan_.properties); }

  /// Once the last goals that were given hold: has Z3 prove them too, as far as the choice of
  /// engine asks. Gives a goal if that refutes it, or if the pass needs Z3 and does not get it.
  std::optional<Stop> prove_again();

  /// Once the goals of a claim with `via` hold: why the theorem still proves nothing, if so.
  std::optional<std::string> beyond_theorem() const;

private:
  std::optional<Stop> prove_in_order(const Goals& goals);
  Answer decide(const Goal& goal, bool is_last);
  Answer decide_problem(const Goal& goal, bool is_last);
  Answer accept(const Goal& goal, const Contract& contract, ContractOutcome outcome);
  std::optional<Answer> refute(Pass& pass, const Outcome& violation);
  const Budget& confirmation_budget() const;
  Stop withdraw(const Pass& pass, Answer answer);
  bool proves_inner_for_any_calls(const Goals& goals) const;
  Bounds inner_bounds(Bounds bounds);
  Bounds inner_bounds_with(Bounds bounds, int calls) const;
  void add_statistics(const Goal& goal, Verdict verdict, const Statistics& statistics);

  const Plan& plan_;
  const CheckOptions& options_;
  const Budget& budget_;
  CheckResult& record_;
  std::vector<Pass> passes_; ///< The problems among the last goals.
  std::vector<SourcePos>
      abstract_cuts_;                 ///< The loops cut in the runs with the inner specification.
  bool lacks_second_opinion_ = false; ///< The claim itself is beyond the formula engine.
  bool has_unbounded_inner_ = false;  ///< Its goals hold for any number of calls.
  bool moved_inner_globals_ = false;  ///< The inner refinement needed its movable specification.
  int abstract_calls_ = 0;            ///< The most that the run with the inner specification made.
};

/// The bounds of a check as its result states them. A client's are its own threads and calls.
Bounds stated_bounds(const Model& model, const Check& check);

} // namespace handoff
