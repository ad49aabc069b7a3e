#include "driver/samples.h"

#include "models/trace/replay.h"
#include "solver/claims/plan.h"
#include "solver/search/explore/samples.h"

namespace handoff {
namespace {

/// The library of a check under its most general client, with nothing to compare it to.
Problem library_alone(const Plan& plan) {
  const Goals& goals = plan.direct.empty() ? plan.goals : plan.direct;
  Problem problem = problem_of(*std::ranges::find_if(goals, &Goal::is_main)).value();
  problem.specification = nullptr;
  problem.frame_base = nullptr;
  return problem;
}

std::vector<Trace> sample_traces(const Problem& problem, int count, const Budget& budget) {
  std::vector<Trace> traces;
  for (const Schedule& schedule : sample_schedules(problem, count, budget)) {
    Replay replayed = replay(problem, schedule);
    if (replayed.stuck_at)
      throw Undecided(UnknownReason::internal,
                      "INTERNAL ERROR: a sample does not replay: " + replayed.why_stuck);
    traces.push_back(std::move(replayed.trace));
  }
  return traces;
}

} // namespace

std::vector<HistorySamples> sample_histories(const std::vector<SelectedCheck>& checks, int count,
                                             const Budget& budget, const OnFailure& on_failure) {
  std::vector<HistorySamples> all;
  for (const SelectedCheck& selected : checks) {
    const Plan plan(*selected.model, selected.check);
    const Problem problem = library_alone(plan);
    HistorySamples samples{selected.model, problem.subject->name, problem.offers->name};
    const auto is_same = [&](const HistorySamples& other) {
      return std::tie(other.model, other.library, other.contract) ==
             std::tie(samples.model, samples.library, samples.contract);
    };
    if (std::ranges::any_of(all, is_same)) continue;
    try {
      samples.traces = sample_traces(problem, count, budget);
    } catch (const Undecided& failure) {
      on_failure(samples.library, failure);
    }
    all.push_back(std::move(samples));
  }
  return all;
}

} // namespace handoff
