#include "solver/claims/properties.h"

#include "solver/claims/confirm.h"
#include "solver/names.h"

#include <fmt/format.h>

namespace handoff {

void note_engine_of_properties(CheckResult& result, const CheckOptions& options) {
  if (result.properties.empty() || options.engine == EngineChoice::search) return;
  std::vector<std::string_view> names;
  names.reserve(result.properties.size());
  for (const Property property : result.properties) names.push_back(name_of(property));
  add_sentence(result.detail,
               fmt::format("The formula engine cannot decide {}, and leaves that to the search.",
                           fmt::join(names, " or ")));
}

void warn_of_deadlock(CheckResult& result, const Plan& plan, const CheckOptions& options,
                      const Budget& budget) {
  if (!options.warns_of_deadlock || options.engine == EngineChoice::formula || !plan.termination ||
      plan.check.properties.contains(Property::terminates) || options.engines.shard.index > 0)
    return;
  // What can happen under sequential consistency can under every model.
  Goal goal = *plan.termination;
  std::get<Problem>(goal.question).memory_model = MemoryModel::sc;
  constexpr std::uint64_t least_states = 2'000;
  constexpr std::uint64_t share_of_states = 16;
  const EngineOptions brief{.reductions = options.engines.reductions,
                            .jobs = options.engines.jobs,
                            .most_states =
                                least_states + result.statistics.states / share_of_states,
                            .only_deadlocks = true};
  try {
    const Outcome outcome = run_search_engine(problem_of(goal).value(), brief, budget);
    if (outcome.verdict != Verdict::violated || outcome.kind != ViolationKind::hang) return;
    if (const std::optional<Violation> hang = confirm(goal, outcome, brief, budget))
      result.warnings.push_back("There is a deadlock, which `and terminates` would show. " +
                                hang->counterexample.sentence);
  } catch (const Undecided& failure) {
    if (failure.reason == UnknownReason::internal) add_internal_error(result, failure.what());
  }
}

} // namespace handoff
