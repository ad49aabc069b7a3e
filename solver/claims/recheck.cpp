// Finds the goal again, and replays the schedule on it.
#include "solver/claims/recheck.h"

#include "solver/claims/confirm.h"
#include "solver/names.h"

#include <fmt/core.h>

#include <utility>

namespace handoff {
namespace {

std::string fate_of(const Model& model, const Schedule& schedule, const Replay& replayed) {
  if (!replayed.cycle_flaw.empty())
    return "The saved execution no longer fails: " + replayed.cycle_flaw;
  if (!replayed.stuck_at) return "The saved execution no longer fails.";
  std::string text = fmt::format("The saved execution no longer applies at move {} of {}",
                                 *replayed.stuck_at + 1, schedule.moves.size());
  if (!replayed.trace.steps.empty())
    if (const SourcePos pos = replayed.trace.steps.back().pos; pos.file >= 0)
      text += fmt::format(", after {}:{}", model.files[pos.file].path, pos.line);
  return text + ": " + replayed.why_stuck;
}

/// Its threads and calls, if it is an execution under the most general client.
Bounds size_of(const Schedule& schedule, Bounds bounds) {
  int threads = 1;
  int calls = 0;
  for (const Move& move : schedule.moves)
    if (move.kind == Move::Kind::call) {
      threads = std::max(threads, move.thread);
      ++calls;
    }
  bounds.threads = std::min(threads, bounds.threads);
  bounds.calls = std::max(calls, 1);
  return bounds;
}

} // namespace

CheckResult recheck(const Model& model, Check check, const std::string& goal_key,
                    const Bounds& bounds, const std::optional<Schedule>& schedule,
                    const CheckOptions& options, const Budget& budget) {
  if (!schedule) return run_check(model, check, options, budget);

  // The property may have been asked for by an option.
  if (const auto property = from_name<Property>(goal_key)) check.properties.insert(*property);
  const Plan plan(model, check);
  std::string fate = "The saved execution no longer applies: the check makes another claim.";
  if (const Goal* planned = plan.find(goal_key); planned && problem_of(*planned)) {
    Goal goal = *planned;
    goal.bounds = bounds;
    const Replay replayed = replay(*problem_of(goal), *schedule);
    if (!goal.is_inner && problem_of(goal)->offers) check.bounds = size_of(*schedule, bounds);

    // The part that still applies may be a counterexample, unless not even its start does.
    if (!replayed.stuck_at || !replayed.trace.steps.empty())
      if (auto violation = violation_in(goal, *schedule, replayed.trace, options.engines, budget)) {
        CheckResult result = undecided_result(model, check);
        result.verdict = Verdict::violated;
        result.kind = violation->kind;
        result.counterexample = std::move(violation->counterexample);
        result.detail = "The saved execution still fails.";
        return result;
      }
    fate = fate_of(model, *schedule, replayed);
  }

  CheckResult result = run_check(model, check, options, budget);
  const std::string rest = std::exchange(result.detail, "");
  add_sentence(result.detail, fate);
  if (result.verdict == Verdict::violated) add_sentence(result.detail, "But another one fails.");
  if (result.verdict == Verdict::verified)
    add_sentence(result.detail, "No other of its size fails; `handoff check` goes further.");
  add_sentence(result.detail, rest);
  return result;
}

} // namespace handoff
