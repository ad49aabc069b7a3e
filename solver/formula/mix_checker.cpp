#include "solver/formula/mix_checker.h"

#include "encoding/unroll/slice.h"
#include "encoding/unroll/word_lemmas.h"
#include "solver/formula/counterexample.h"
#include "solver/formula/refinement.h"
#include "solver/formula/witness_runs.h"

#include <utility>

namespace handoff::formula {
namespace {

using unrolling::Run;
using unrolling::Stop;

bool is_news_to(const Outcome& found, const Stop& stop) {
  if (is_failure(stop)) return true;
  return stop.kind == Stop::Kind::cut_loop ? !found.cut_loops.contains(stop.loop)
                                           : !found.depth_cut;
}

void note_cut(Outcome& found, const Stop& stop) {
  if (stop.kind == Stop::Kind::cut_loop)
    found.cut_loops.insert(stop.loop);
  else
    found.depth_cut = true;
}

void note_coverage(Outcome& found, const Run& run, GrowingFormula& executions) {
  for (const unrolling::CallTerms& call : run.calls) {
    if (!found.returning.contains(call.name) && executions.solve(call.has_returned))
      found.returning.insert(call.name);
    if (!found.called.contains(call.name) &&
        (found.returning.contains(call.name) || executions.solve(call.is_called)))
      found.called.insert(call.name);
  }
  found.most_linked_calls = std::max(found.most_linked_calls, run.linked_calls);
}

void refute(Outcome& found, ViolationKind kind, Schedule schedule) {
  found.verdict = Verdict::violated;
  found.kind = kind;
  found.schedule = std::move(schedule);
}

/// The other executions belong to smaller mixes.
Term makes_all_calls(Terms& terms, const Run& run) {
  std::vector<Term> called{run.has_started};
  for (const unrolling::CallTerms& call : run.calls) called.push_back(call.is_called);
  return terms.all_of(called);
}

} // namespace

MixChecker::MixChecker(const Problem& problem, const EngineOptions& options, Workbench& workbench)
    : workbench_(workbench), terms_(workbench.terms),
      smt_(workbench.smt), preparation_{problem, [&workbench] { workbench.poll(); },
                                        options.count_linked_calls} {}

void MixChecker::check(const unrolling::Mix& mix, Outcome& found) {
  do {
    workbench_.poll();
    workbench_.clear();
  } while (!check_as_guessed(mix, found));
}

/// False if a guess had to be widened.
bool MixChecker::check_as_guessed(const unrolling::Mix& mix, Outcome& found) {
  unrolling::Workspace workspace(terms_, preparation_);
  const Run run = unroll_subject(workspace, mix);
  GrowingFormula executions(
      smt_, {run.order.lemmas(), std::bind_front(unrolling::word_lemmas, std::ref(workspace))});
  executions.add(run.placement.of_observed(terms_));

  // For most mixes one query is enough, which asks for anything that is wrong or new.
  const Term explained = preparation_.problem.specification != nullptr
                             ? explained_by_all_runs(workspace, run)
                             : Term::truth(true);
  const Term is_open = terms_.both(makes_all_calls(terms_, run), terms_.negate(explained));
  const auto is_news = std::bind_front(is_news_to, std::cref(found));
  bool has_open_history = false;
  const auto goal = [&] {
    return terms_.either(reaches_any(terms_, run, is_news),
                         has_open_history ? Term::truth(false) : is_open);
  };
  executions.add(slice_for(terms_, run, goal()));
  bool is_sliced = true;
  while (const auto solution = executions.solve(goal())) {
    Valuation execution(terms_, *solution);
    const Stop* failure = execution.first_stop(run, is_failure);
    if (failure != nullptr && failure->kind == Stop::Kind::wrong_guess) {
      preparation_.guesses.widen(failure->guess, failure->wider_level);
      return false;
    }
    if (failure != nullptr && std::exchange(is_sliced, false)) {
      executions.add(run.formula); // A counterexample needs every read.
      continue;
    }
    if (failure != nullptr) {
      refute(found, failure->violation,
             Counterexamples(workspace, smt_, run).up_to_fault(execution, *failure));
      return true;
    }
    if (const Stop* cut = execution.first_stop(run, is_news))
      note_cut(found, *cut);
    else
      has_open_history = true;
  }
  executions.add(run.formula);
  note_coverage(found, run, executions);

  if (has_open_history)
    if (auto schedule = Refinement(workspace, smt_, run, executions, explained).find_unexplained())
      refute(found, run.calls.empty() ? ViolationKind::footprint : ViolationKind::not_linearizable,
             std::move(*schedule));
  return true;
}

} // namespace handoff::formula
