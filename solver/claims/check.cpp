// Draws the verdict of a check from the answers to its goals.
#include "solver/claims/check.h"

#include "solver/claims/atomicity.h"
#include "solver/claims/coverage.h"
#include "solver/claims/memory_models.h"
#include "solver/claims/properties.h"
#include "solver/claims/prover.h"
#include "solver/names.h"

#include <fmt/core.h>

namespace handoff {
namespace {

using Role = Goal::Role;

std::vector<std::string> assumptions_of(const Plan& plan, const CheckResult& result) {
  std::vector<std::string> assumptions;
  bool stale_reads = false;
  bool weak_orders = false;
  for (const Goal& goal : plan.goals)
    if (const auto problem = problem_of(goal)) {
      stale_reads |= problem->subject->stale_reads;
      weak_orders |= problem->subject->weak_orders;
    }
  if (plan.check.subject >= 0) assumptions.push_back(describe_assumption(result.memory_model));
  if (weak_orders && result.memory_model == MemoryModel::sc)
    assumptions.emplace_back("weaker C memory orders act as seq_cst");
  if (stale_reads)
    assumptions.emplace_back("memory that was given up stays readable (stale_reads)");
  if (result.depth_cut)
    assumptions.push_back(
        fmt::format("recursive predicates nest at most {} deep", result.bounds.predicate_depth()));
  return assumptions;
}

/// Makes the answer to the goal that stopped the proof, if any did, the answer to the check.
void conclude(CheckResult& result, std::optional<Prover::Stop> stopped, const Goals& goals) {
  result.verdict = Verdict::verified;
  if (!stopped) return;
  Prover::Stop& stop = *stopped;
  Answer& answer = stop.answer;
  result.verdict = answer.verdict;
  if (answer.violation) {
    result.kind = answer.violation->kind;
    result.counterexample = std::move(answer.violation->counterexample);
    if (stop.goal->role == Role::side_condition)
      add_sentence(result.detail, "A side condition fails, so the frame rule does not apply. That "
                                  "does not mean that the libraries differ: check the claim "
                                  "without `by frame`.");
    return;
  }
  make_unknown(result, answer.reason, answer.detail);
  if (!answer.passed) return;
  if (stop.goal == &goals.back() && stop.goal->is_main && result.properties.empty())
    result.finished_bounds = answer.passed;
  else
    add_sentence(result.detail, fmt::format("\"{}\" holds up to {}.", stop.goal->title,
                                            counted(answer.passed->calls, "call")));
}

void mention_doubts(CheckResult& result, const Plan& plan) {
  const Check& check = plan.check;
  for (const int index :
       {check.subject, check.specification.component, check.inner ? check.inner->component : -1}) {
    if (index < 0) continue;
    for (const auto& [pos, doubt] : plan.component(index).doubts)
      add_distinct(result.warnings,
                   std::array{fmt::format("At {}, {}", describe_place(plan.model, pos), doubt)});
  }
}

void state_scope(CheckResult& result, const Plan& plan, const CheckOptions& options) {
  result.assumptions = assumptions_of(plan, result);
  // With as many threads as calls, more would make no difference anyway.
  Generality& generality = result.generality;
  generality.any_threads &= generality.any_calls || result.bounds.threads < result.bounds.calls;
  if (result.verdict != Verdict::verified || plan.check.subject < 0 || result.depth_cut)
    generality = {};
  if (options.engines.shard.count == 1) judge_vacuity(result);
  suggest_memory_model(result, plan);
  if (result.verdict == Verdict::violated) mention_doubts(result, plan);
  result.loops_cut =
      plan.check.subject >= 0 && (result.verdict != Verdict::verified || !result.cut_loops.empty());
}

/// The goals of the claim hold, so the properties are next. The caller learns of a pass before Z3
/// confirms it, in case that cannot be stopped in time.
std::optional<Prover::Stop> confirm_pass(CheckResult& result, Prover& prover, const Plan& plan,
                                         const CheckOptions& options) {
  if (auto stop = prover.prove_guards()) return stop;
  if (auto stop = prover.prove_properties()) return stop;
  note_engine_of_properties(result, options);

  if (options.on_verdict && options.engine == EngineChoice::automatic) {
    CheckResult pass = result;
    pass.verdict = Verdict::verified;
    state_scope(pass, plan, options);
    options.on_verdict(pass);
  }
  return prover.prove_again();
}

const std::string& inner_name(const Plan& plan) {
  return plan.component(plan.check.inner->component).name;
}

/// What the run with the inner library itself adds to a failed hypothesis.
std::string describe_direct_run(const std::optional<Prover::Stop>& stop, const std::string& inner) {
  if (!stop)
    return fmt::format("With {} itself the claim does hold within the bounds: drop `via`.", inner);
  if (!stop->answer.violation)
    return fmt::format("Whether the claim holds with {} itself is unknown.", inner);
  return fmt::format("The claim also fails with {} itself ({}): drop `via` to see how.", inner,
                     name_of(stop->answer.violation->kind));
}

/// The Abstraction Theorem gave no proof, so the inner library itself has to be run.
void fall_back(CheckResult& result, Prover& prover, const Plan& plan, const CheckOptions& options,
               Prover::Stop stop) {
  const std::string& inner = inner_name(plan);
  const bool failed = stop.answer.verdict == Verdict::violated;
  result.cut_loops.clear();
  auto direct = prover.prove(plan.direct);

  if (failed && stop.goal->role == Role::hypothesis) {
    add_sentence(result.detail, "A hypothesis fails, so the Abstraction Theorem does not apply. " +
                                    describe_direct_run(direct, inner));
    conclude(result, std::move(stop), plan.goals);
    return;
  }
  add_sentence(
      result.detail,
      failed ? fmt::format("The claim fails with the specification ({}), which may allow more than "
                           "{} does, so it was checked with {} itself.",
                           name_of(stop.answer.violation->kind), inner, inner)
             : fmt::format("A hypothesis of the Abstraction Theorem is unknown ({}), so the claim "
                           "was checked with {} itself.",
                           name_of(stop.answer.reason), inner));
  if (!direct) direct = confirm_pass(result, prover, plan, options);
  conclude(result, std::move(direct), plan.direct);
}

/// A fault of Handoff's must be seen, and nothing can be run once the budget is spent.
bool calls_for_direct_run(const Prover::Stop& stop, const Budget& budget) {
  if (stop.goal->role != Role::hypothesis && stop.goal->role != Role::abstract) return false;
  return stop.answer.verdict == Verdict::violated ||
         (stop.answer.reason != UnknownReason::internal && !budget.exhausted());
}

void decide_check(CheckResult& result, const Plan& plan, const CheckOptions& options,
                  const Budget& budget) {
  if (skips_theorem(plan.check))
    add_sentence(result.detail,
                 fmt::format("The {} assumes sequential consistency, so its conclusion was checked "
                             "directly.",
                             plan.check.base >= 0 ? "frame rule" : "Abstraction Theorem"));
  Prover prover(plan, options, budget, result);
  auto stop = prover.prove(plan.goals);
  const auto why = stop ? std::nullopt : prover.beyond_theorem();
  if (!stop && !why) stop = confirm_pass(result, prover, plan, options);
  if (stop && calls_for_direct_run(*stop, budget)) {
    fall_back(result, prover, plan, options, std::move(*stop));
  } else if (why) {
    add_sentence(result.detail,
                 fmt::format("{}, which the Abstraction Theorem does not cover, so the claim was "
                             "also checked with {} itself.",
                             *why, inner_name(plan)));
    stop = prover.prove(plan.direct);
    if (!stop) stop = confirm_pass(result, prover, plan, options);
    conclude(result, std::move(stop), plan.direct);
  } else {
    conclude(result, std::move(stop), plan.goals);
  }
  state_scope(result, plan, options);
  const Budget& spare =
      options.confirmation_budget != nullptr ? *options.confirmation_budget : budget;
  if (result.verdict == Verdict::verified ||
      (result.verdict == Verdict::unknown && result.reason == UnknownReason::vacuous))
    warn_of_deadlock(result, plan, options, spare);
  warn_of_racy_specification(result, plan.model, plan.check, spare);
  if (result.verdict != Verdict::violated || result.memory_model == MemoryModel::sc ||
      !options.compares_with_sc)
    return;
  if (options.on_verdict) options.on_verdict(result);
  compare_with_sc(result, plan, options, budget);
}

} // namespace

CheckResult undecided_result(const Model& model, const Check& check) {
  CheckResult result{.name = check.name,
                     .claim = check.text,
                     .pos = check.pos,
                     .memory_model = check.memory_model,
                     .bounds = stated_bounds(model, check)};
  if (check.subject >= 0)
    result.properties.assign(check.properties.begin(), check.properties.end());
  for (const Property property : result.properties)
    result.claim += fmt::format(" and {}", name_of(property));
  if (check.memory_model != MemoryModel::sc && check.subject >= 0) {
    result.claim += fmt::format(" on {}", name_of(check.memory_model));
    result.assumptions = {describe_assumption(check.memory_model)};
  }
  return result;
}

void require_threads(const Component& component, int threads) {
  if (threads > component.most_threads)
    throw Undecided(UnknownReason::limit,
                    fmt::format("the _Thread_local variables or read-write locks of {} are "
                                "modelled only for threads 1 to {}",
                                component.name, component.most_threads));
}

CheckResult run_check(const Model& model, const Check& check, const CheckOptions& options,
                      const Budget& budget) {
  const auto began = Budget::Clock::now();
  CheckResult result;
  try {
    result = undecided_result(model, check);
    decide_check(result, Plan(model, check), options, budget);
  } catch (...) {
    const Undecided failure = current_failure();
    make_unknown(result, failure.reason, failure.what());
  }
  result.seconds = seconds_since(began);
  return result;
}

} // namespace handoff
