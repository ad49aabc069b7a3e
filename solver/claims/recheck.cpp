// Finds the goal again, and replays the schedule on it.
#include "solver/claims/recheck.h"

#include "solver/claims/prover.h"

#include <fmt/core.h>

namespace handoff {
namespace {

void report(CheckResult& result, std::optional<Violation> violation, std::string_view if_none) {
  result.verdict = violation ? Verdict::violated : Verdict::verified;
  result.detail = violation ? "It still fails." : if_none;
  if (!violation) return;
  result.kind = violation->kind;
  result.counterexample = std::move(violation->counterexample);
}

std::string where_stuck(const Model& model, const Schedule& schedule, const Replay& replayed) {
  std::string text = fmt::format("It no longer applies at move {} of {}: {}",
                                 *replayed.stuck_at + 1, schedule.moves.size(), replayed.why_stuck);
  if (!text.ends_with('.')) text += '.';
  if (replayed.trace.steps.empty()) return text;
  const TraceStep& last = replayed.trace.steps.back();
  text += fmt::format(" The last step that applies is \"{}\" in thread {}", last.text, last.thread);
  if (last.pos.file >= 0)
    text += fmt::format(", at {}:{}", model.files[last.pos.file].path, last.pos.line);
  return text;
}

} // namespace

CheckResult recheck(const Model& model, const Check& check, const std::string& goal_key,
                    const Bounds& bounds, const std::optional<Schedule>& schedule,
                    const Budget& budget) {
  CheckResult result = undecided_result(model, check);
  const Plan plan(model, check);
  const Goal* planned = plan.find(goal_key);
  if (!planned || problem_of(*planned).has_value() != schedule.has_value()) {
    make_unknown(result, UnknownReason::not_applicable,
                 "It no longer applies: the check now makes another claim");
    return result;
  }
  Goal goal = *planned;
  goal.bounds = bounds;

  if (!schedule) {
    const CheckOptions options;
    const Goals goals{goal};
    auto stop = Prover(plan, options, budget, result).prove(goals);
    if (stop && !stop->answer.violation)
      make_unknown(result, stop->answer.reason, stop->answer.detail);
    else
      report(result, stop ? std::move(stop->answer.violation) : std::nullopt,
             "It no longer fails: " + goal.title + ".");
    return result;
  }

  const Replay replayed = replay(problem_of(goal).value(), *schedule);
  // The part that still applies may be a counterexample by itself, unless not even its start does.
  std::optional<Violation> violation;
  if (!replayed.stuck_at || !replayed.trace.steps.empty())
    violation = violation_in(goal, *schedule, replayed.trace, {}, budget);
  if (!violation && replayed.stuck_at)
    make_unknown(result, UnknownReason::not_applicable, where_stuck(model, *schedule, replayed));
  else
    report(result, std::move(violation),
           "This one execution no longer fails. Others may: run `handoff check`.");
  return result;
}

} // namespace handoff
