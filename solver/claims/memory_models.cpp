#include "solver/claims/memory_models.h"

#include "models/ir/walk.h"
#include "solver/claims/prover.h"
#include "solver/names.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// The goal that the result's counterexample refutes, if that runs under weak memory.
const Goal* weak_goal_refuted(const CheckResult& result, const Plan& plan) {
  const Goal* goal = result.counterexample ? plan.find(result.counterexample->goal) : nullptr;
  const auto problem = goal != nullptr ? problem_of(*goal) : std::nullopt;
  return problem && problem->memory_model != MemoryModel::sc ? goal : nullptr;
}

bool has_machine_accesses(const Component& component) {
  bool found = false;
  for (const auto* routines : {&component.methods, &component.threads})
    for (const Routine& routine : *routines)
      found |=
          std::ranges::count(routine.code, OrderSource::machine, &Instruction::order_source) > 0;
  return found;
}

} // namespace

std::string describe_assumption(MemoryModel model) {
  if (model == MemoryModel::sc) return "sequential consistency";
  return model == MemoryModel::c11 ? "C11 as in RC11, which excludes load buffering"
                                   : "x86-TSO, with a compiler that keeps the order of accesses";
}

void suggest_memory_model(CheckResult& result, const Plan& plan) {
  if (result.verdict == Verdict::verified && result.memory_model == MemoryModel::sc &&
      std::ranges::any_of(plan.goals, [](const Goal& goal) {
        return goal.is_main && problem_of(goal).value().subject->weak_orders;
      }))
    add_sentence(result.detail,
                 "To check the weaker orders, add `on c11` or `on tso` to the check, "
                 "or use --memory-model.");
  const Goal* goal = weak_goal_refuted(result, plan);
  if (goal != nullptr && result.memory_model == MemoryModel::c11 &&
      has_machine_accesses(*problem_of(*goal).value().subject))
    add_sentence(result.detail, "The code has volatile accesses or assembly, which c11 takes as "
                                "relaxed. If it is written for x86, check it `on tso`.");
}

void compare_with_sc(CheckResult& result, const Plan& plan, CheckOptions options,
                     const Budget& budget) {
  const Goal* refuted = weak_goal_refuted(result, plan);
  if (refuted == nullptr) return;
  Goal goal = *refuted;
  std::get<Problem>(goal.question).memory_model = MemoryModel::sc;
  goal.is_sharded = false;
  goal.title += ", under sequential consistency";
  if (options.engine == EngineChoice::both) options.engine = EngineChoice::automatic;
  options.engines.dump = nullptr;

  // A proof can take far longer than the violation did, and the user is waiting for that.
  constexpr double least_seconds = 3;
  double seconds = least_seconds;
  for (const Obligation& obligation : result.obligations)
    seconds = std::max(seconds, obligation.seconds);
  const Budget brief({.deadline = deadline_after(Budget::Clock::now(), seconds)},
                     options.confirmation_budget != nullptr ? options.confirmation_budget
                                                            : &budget);
  CheckResult record;
  const Goals goals{goal};
  const auto stop = Prover(plan, options, brief, record).prove(goals);
  result.verdict_under_sc = stop ? stop->answer.verdict : Verdict::verified;
  if (!stop)
    add_sentence(result.detail, "It does not fail under sequential consistency.");
  else if (stop->answer.violation)
    add_sentence(result.detail, fmt::format("It also fails under sequential consistency ({}).",
                                            name_of(stop->answer.violation->kind)));
  else if (stop->answer.passed)
    add_sentence(result.detail,
                 fmt::format("It does not fail under sequential consistency with up to {}; "
                             "--memory-model sc goes further.",
                             counted(stop->answer.passed->calls, "call")));
  else
    add_sentence(result.detail,
                 fmt::format("Whether it also fails under sequential consistency is unknown ({}).",
                             name_of(stop->answer.reason)));
}

} // namespace handoff
