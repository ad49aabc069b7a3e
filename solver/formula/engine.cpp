// The formula engine: one formula for each mix of calls, in order of the number of calls.
//
// encoding/unroll/unroll.h makes the formulas, and refinement.h decides linearizability.
#include "solver/engine.h"

#include "encoding/unroll/offset_lemmas.h"
#include "models/ir/thread_identity.h"
#include "solver/formula/counterexample.h"
#include "solver/formula/mixes.h"
#include "solver/formula/refinement.h"

namespace handoff {
namespace formula {
namespace {

using unrolling::Mix;
using unrolling::Run;
using unrolling::Stop;

/// Terms and Z3's expressions only accumulate, so both start afresh after so many variables.
constexpr std::uint64_t variables_per_context = 10'000;

struct SolverContext {
  SolverContext(const Problem& problem, const Budget& budget, QueryDump* dump)
      : terms(problem.model->statics), smt(terms, budget, dump) {}

  Terms terms;
  Smt smt;
  std::uint64_t variables = 0;
};

class FormulaEngine {
public:
  FormulaEngine(const Problem& problem, const EngineOptions& options, const Budget& budget)
      : problem_(problem), options_(options),
        budget_(budget), preparation_{problem, [&budget] { budget.poll(); },
                                      options.count_linked_calls},
        is_symmetric_(!mentions_tid(problem)) {}

  Outcome run() {
    try {
      deepen();
      if (!is_violated() && inconclusive_) throw Undecided(*inconclusive_);
      if (!is_violated()) outcome_.verdict = Verdict::verified;
    } catch (...) {
      const Undecided failure = current_failure();
      outcome_.reason = failure.reason;
      outcome_.detail = failure.what();
    }
    retire_context();
    outcome_.statistics.decided_by = "formula";
    return std::move(outcome_);
  }

private:
  bool is_violated() const { return outcome_.verdict == Verdict::violated; }

  void deepen() {
    const bool is_called = problem_.offers != nullptr;
    const int methods = is_called ? int(problem_.offers->methods.size()) : 0;
    for (int calls = 0; calls <= (is_called ? problem_.bounds.calls : 0); ++calls) {
      for_each_mix(methods, calls > 0 ? problem_.bounds.threads : 0, calls, is_symmetric_,
                   [&](const Mix& mix) {
                     // Every shard checks the initial state, so that all name a fault in it alike.
                     const int shard = int(mixes_++ % options_.shard.count);
                     if (shard == options_.shard.index || (is_called && calls == 0)) check(mix);
                     return !is_violated();
                   });
      if (is_violated()) return;
      if (inconclusive_) continue;
      outcome_.calls_finished = calls;
      if (options_.on_progress) options_.on_progress(calls);
    }
  }

  void retire_context() {
    if (!context_) return;
    outcome_.statistics.solver_queries += context_->smt.usage().queries;
    outcome_.statistics.solver_seconds += context_->smt.usage().seconds;
    context_.reset();
  }

  void check(const Mix& mix) {
    for (bool is_settled = false; !is_settled;) {
      budget_.poll();
      if (context_ && context_->variables > variables_per_context) retire_context();
      if (!context_) context_.emplace(problem_, budget_, options_.dump);
      unrolling::Workspace workspace(context_->terms, preparation_);
      is_settled = check_as_guessed(workspace, unroll_subject(workspace, mix));
      context_->variables += workspace.fresh.next();
    }
  }

  /// False if a guess had to be widened.
  bool check_as_guessed(unrolling::Workspace& workspace, const Run& run) {
    Terms& terms = workspace.terms;
    GrowingFormula executions(context_->smt);
    const Term formula = terms.both(run.formula, run.placement.of_observed(terms));
    executions.add(formula);
    executions.add(
        unrolling::offset_lemmas(terms, terms.both(formula, reaches_any(terms, run, is_failure))));

    const auto is_news = [&](const Stop& stop) { return is_failure(stop) || !is_known_cut(stop); };
    while (const auto solution = executions.solve(reaches_any(terms, run, is_news))) {
      Valuation execution(terms, *solution);
      const Stop* failure = execution.first_stop(run, is_failure);
      if (failure == nullptr) {
        note_cut(*execution.first_stop(run, is_news));
      } else if (failure->kind == Stop::Kind::wrong_guess) {
        preparation_.guesses.widen(failure->guess, failure->wider_level);
        return false;
      } else {
        refute(failure->violation,
               Counterexamples(workspace, context_->smt, run).up_to_fault(execution, *failure));
        return true;
      }
    }
    note_coverage(run, executions);
    if (problem_.specification != nullptr) check_histories(workspace, run, executions);
    return true;
  }

  void check_histories(unrolling::Workspace& workspace, const Run& run,
                       GrowingFormula& executions) {
    try {
      if (auto schedule = Refinement(workspace, context_->smt, run, executions).find_unexplained())
        refute(run.calls.empty() ? ViolationKind::footprint : ViolationKind::not_linearizable,
               std::move(*schedule));
    } catch (const Undecided& failure) {
      // Another mix may still show a violation for certain.
      if (failure.reason != UnknownReason::specification_cut) throw;
      inconclusive_ = failure;
    }
  }

  void refute(ViolationKind kind, Schedule schedule) {
    outcome_.verdict = Verdict::violated;
    outcome_.kind = kind;
    outcome_.schedule = std::move(schedule);
  }

  bool is_known_cut(const Stop& stop) const {
    return stop.kind == Stop::Kind::cut_loop ? outcome_.cut_loops.contains(stop.loop)
                                             : outcome_.depth_cut;
  }

  void note_cut(const Stop& stop) {
    if (stop.kind == Stop::Kind::cut_loop)
      outcome_.cut_loops.insert(stop.loop);
    else
      outcome_.depth_cut = true;
  }

  void note_coverage(const Run& run, GrowingFormula& executions) {
    for (const unrolling::CallTerms& call : run.calls) {
      if (!outcome_.returning.contains(call.name) && executions.solve(call.has_returned))
        outcome_.returning.insert(call.name);
      if (!outcome_.called.contains(call.name) &&
          (outcome_.returning.contains(call.name) || executions.solve(call.is_called)))
        outcome_.called.insert(call.name);
    }
    outcome_.most_linked_calls = std::max(outcome_.most_linked_calls, run.linked_calls);
  }

  const Problem& problem_;
  const EngineOptions& options_;
  const Budget& budget_;
  unrolling::Preparation preparation_;
  bool is_symmetric_;
  std::optional<SolverContext> context_;
  std::uint64_t mixes_ = 0;
  std::optional<Undecided> inconclusive_;
  Outcome outcome_;
};

} // namespace
} // namespace formula

Outcome run_formula_engine(const Problem& problem, const EngineOptions& options,
                           const Budget& budget) {
  return formula::FormulaEngine(problem, options, budget).run();
}

} // namespace handoff
