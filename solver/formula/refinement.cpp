#include "solver/formula/refinement.h"

#include "solver/formula/counterexample.h"
#include "solver/formula/witness_runs.h"

namespace handoff::formula {
namespace {

using unrolling::Stop;

/// Small values may turn a violation into a history that has an explanation after all.
constexpr int attempts_at_small_values = 8;
/// Most mixes need no more, and for them larger conditions would only cost time.
constexpr int explanations_by_path_alone = 4;

bool is_wrong_guess(const Stop& stop) { return stop.kind == Stop::Kind::wrong_guess; }

bool is_cut(const Stop& stop) { return !is_failure(stop); }

} // namespace

Refinement::Refinement(unrolling::Workspace& workspace, Smt& smt, const unrolling::Run& subject,
                       GrowingFormula& executions, Term explained)
    : workspace_(workspace), terms_(workspace.terms), smt_(smt), subject_(subject),
      executions_(executions), generaliser_(terms_, workspace.fresh.next()) {
  executions_.add(unexplained_.emplace_back(terms_.negate(explained)));
  const auto hint = [&](Term word) { hints_.push_back(workspace.origins.expand(word)); };
  for (const unrolling::CallTerms& call : subject.calls) hint(call.result);
  const auto is_block = [&](Term word) {
    return std::ranges::count(subject.events.blocks, word, &unrolling::Block::address) > 0;
  };
  for (const unrolling::Step& step : subject.events.steps)
    for (const Term word : step.values)
      if (!is_block(word) || subject.placement.observed.contains(word)) hint(word);
}

std::optional<Schedule> Refinement::find_unexplained() {
  std::vector<Term> called{subject_.has_started};
  std::vector<Term> returned{subject_.has_started};
  for (const unrolling::CallTerms& call : subject_.calls) {
    called.push_back(call.is_called);
    returned.push_back(call.has_returned);
  }
  // A run that explains a complete history also explains most of its prefixes.
  if (!subject_.calls.empty())
    if (auto schedule = find_unexplained_where(terms_.all_of(returned))) return schedule;
  return find_unexplained_where(terms_.all_of(called));
}

std::optional<Schedule> Refinement::find_unexplained_where(Term goal) {
  while (std::optional<Solution> solution = executions_.solve(goal)) {
    Valuation execution(terms_, *solution);
    if (explain(execution)) continue;

    Counterexamples counterexamples(workspace_, smt_, subject_);
    for (int attempt = 0; attempt < attempts_at_small_values; ++attempt) {
      const Term still_open = terms_.both(goal, terms_.all_of(unexplained_));
      Valuation small = counterexamples.with_small_values(execution, still_open);
      if (!explain(small)) return counterexamples.up_to_last_action(small);
    }
    Valuation placed = counterexamples.with_blocks_placed(execution);
    return counterexamples.up_to_last_action(placed);
  }
  return std::nullopt;
}

bool Refinement::explain(Valuation& execution) {
  const Term explained = explained_by_one_run(workspace_, subject_, execution);
  if (explained.is_false()) return explain_by_solver(execution);
  executions_.add(unexplained_.emplace_back(terms_.negate(explained)));
  return true;
}

bool Refinement::explain_by_solver(Valuation& execution) {
  const auto given_history = [&](Term term) {
    return execution.fix(term, [&](Term leaf) { return !generaliser_.is_own(leaf); });
  };
  while (true) {
    if (!specification_) specification_.emplace(unroll_specification(workspace_, subject_));
    const unrolling::Run& run = specification_->run;
    const Term guesses_wrong = reaches_any(terms_, run, is_wrong_guess);
    const Term succeeds = terms_.both(specification_->is_complete, terms_.negate(guesses_wrong));
    GrowingFormula runs(smt_);
    runs.add(given_history(terms_.both(run.formula, run.placement.of_observed(terms_))));

    // A sequential run, if there is one, fits the most orders of calls and returns.
    const Term goal = given_history(succeeds);
    std::optional<Solution> found = runs.solve(terms_.both(goal, specification_->is_sequential));
    if (!found && !specification_->is_sequential.is_true()) found = runs.solve(goal);
    if (found) {
      rule_out(terms_.both(run.formula, succeeds), execution, *found);
      return true;
    }

    found = runs.solve(given_history(guesses_wrong));
    if (!found) {
      if (!runs.solve(given_history(reaches_any(terms_, run, is_cut)))) return false;
      throw Undecided(UnknownReason::specification_cut,
                      "the specification may need more iterations of a loop, or deeper predicates, "
                      "to produce a history; raise `unroll`");
    }
    Valuation both(execution, *found, std::bind_front(&Generaliser::is_own, &generaliser_));
    const Stop* wrong = both.first_stop(run, is_wrong_guess);
    workspace_.preparation.guesses.widen(wrong->guess, wrong->wider_level);
    specification_.reset();
  }
}

void Refinement::rule_out(Term explains, Valuation& execution, const Solution& run) {
  Valuation both(execution, run, std::bind_front(&Generaliser::is_own, &generaliser_));
  const Term explained = generaliser_.same_path(explains, specification_->run, both, hints_);
  if (explained.node().kind != Node::Kind::exists && !execution.holds(explained))
    throw std::logic_error("a run of the specification does not explain its own history");
  executions_.add(unexplained_.emplace_back(terms_.negate(explained)));
  if (++explanations_ > explanations_by_path_alone)
    executions_.add(terms_.negate(generaliser_.same_order(explains, specification_->run, both)));
}

} // namespace handoff::formula
