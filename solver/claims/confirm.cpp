// No violation reaches a user on an engine's word alone.
#include "solver/claims/confirm.h"

#include "models/interpreter/witness.h"
#include "models/ir/limit.h"
#include "solver/claims/globals.h"
#include "solver/claims/wording.h"
#include "solver/names.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// Nothing if the specification can produce the history.
std::optional<Membership> refusal_of(const Problem& problem, const Schedule& schedule,
                                     const History& history, EngineOptions options,
                                     const Budget& budget) {
  options.shard = {};
  options.on_progress = nullptr;
  const SymbolicHistory symbolic = as_symbolic(history);
  Membership membership =
      decide_membership({problem.model, problem.specification, problem.offers, &symbolic,
                         schedule.layout, problem.bounds, problem.is_about_progress()},
                        options, budget);
  if (membership.verdict == Verdict::verified) return std::nullopt;
  if (membership.verdict == Verdict::unknown) throw Undecided(membership.reason, membership.detail);
  if (!problem.property && find_witness(problem, schedule.layout, history) == WitnessSearch::found)
    throw Undecided(UnknownReason::internal,
                    "the solver refused a history that the reference interpreter can explain");
  if (const auto global = global_in_doubt(problem, history))
    throw Undecided(UnknownReason::not_applicable,
                    fmt::format("a history holds the address of a global, and whether {0} can "
                                "produce it may depend on where its global '{1}' lies. If '{1}' "
                                "stands for a global of {2}, give the two one name and type",
                                problem.specification->name, *global, problem.subject->name));
  return membership;
}

/// The same for the goal's specification, wherever its globals lie.
std::optional<Membership> refusal_anywhere(const Goal& goal, const Schedule& schedule,
                                           const History& history, const EngineOptions& options,
                                           const Budget& budget) {
  const Problem problem = problem_of(goal).value();
  const auto refusal_by = [&](const Component* specification) {
    Problem variant = problem;
    variant.specification = specification;
    return refusal_of(variant, schedule, history, options, budget);
  };
  std::optional<Membership> refusal = refusal_by(problem.specification);
  if (!refusal || (goal.movable_specification && !refusal_by(goal.movable_specification)))
    return std::nullopt;
  if (goal.overhanging_specification && !refusal_by(goal.overhanging_specification))
    throw Undecided(UnknownReason::not_applicable,
                    fmt::format("a history fails only because a global of {0} lies at the very "
                                "edge of memory, where a larger one of {1} has no room. Give "
                                "the two one type",
                                problem.subject->name, problem.specification->name));
  return refusal;
}

} // namespace

std::optional<Violation> violation_in(const Goal& goal, const Schedule& schedule, Trace trace,
                                      const EngineOptions& options, const Budget& budget) {
  const Problem problem = problem_of(goal).value();
  Counterexample found{.component = problem.subject->name,
                       .goal = goal.key,
                       .bounds = goal.bounds,
                       .schedule = schedule};
  if (trace.fault && trace.fault->sentence.find(beyond_limit) != std::string::npos)
    throw Undecided(
        UnknownReason::limit,
        fmt::format("an execution reaches {}, where {}",
                    describe_place(*problem.model, trace.fault->pos),
                    trace.fault->sentence.substr(trace.fault->sentence.find(beyond_limit))));
  if (trace.fault) {
    found.sentence = trace.fault->sentence;
    if (trace.fault->kind == ViolationKind::hang && problem.specification) {
      if (!refusal_anywhere(goal, schedule, trace.history, options, budget)) return std::nullopt;
      found.sentence += fmt::format(" After this history, {} cannot leave these calls waiting.",
                                    problem.specification->name);
    }
  } else {
    if (problem.specification && !problem.property)
      found.explanation = refusal_anywhere(goal, schedule, trace.history, options, budget);
    if (!found.explanation) return std::nullopt;

    found.sentence = explain_refusal(problem, trace, *found.explanation);
    if (trace.history.precedence && found.explanation->kind == ViolationKind::not_linearizable)
      found.sentence += " Calls in different threads are ordered only where the trace says so.";
  }
  const ViolationKind kind = trace.fault ? trace.fault->kind : found.explanation->kind;
  found.trace = std::move(trace);
  return Violation{kind, std::move(found)};
}

std::optional<Violation> confirm(const Goal& goal, const Outcome& outcome,
                                 const EngineOptions& options, const Budget& budget) {
  const auto disagreement = [&](std::string_view what) {
    return Undecided(UnknownReason::internal,
                     fmt::format("the engine ({}) found a violation of kind {}, but {}",
                                 outcome.statistics.decided_by, name_of(outcome.kind), what));
  };
  Replay replayed = replay(problem_of(goal).value(), outcome.schedule);
  if (replayed.stuck_at)
    throw disagreement(fmt::format("move {} of its schedule does not replay: {}",
                                   *replayed.stuck_at + 1, replayed.why_stuck));
  if (!replayed.cycle_flaw.empty()) throw disagreement(replayed.cycle_flaw);
  auto violation = violation_in(goal, outcome.schedule, std::move(replayed.trace), options, budget);
  // An engine need not tell a footprint that is too large from a history that it rules out.
  const bool is_refusal =
      outcome.kind == ViolationKind::not_linearizable || outcome.kind == ViolationKind::footprint;
  if (!violation && (is_refusal || outcome.kind == ViolationKind::hang) &&
      goal.movable_specification)
    return std::nullopt;
  if (!violation) throw disagreement("its replay shows none");
  if (is_refusal ? !violation->counterexample.explanation : violation->kind != outcome.kind)
    throw disagreement(fmt::format("its replay shows one of kind {}", name_of(violation->kind)));
  return violation;
}

} // namespace handoff
