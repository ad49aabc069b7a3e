#include "solver/search/explore/samples.h"

#include "solver/search/explore/concretize.h"
#include "solver/search/explore/explorer.h"

#include <map>

namespace handoff {
namespace {

struct Sample {
  int calls;
  int interest;
  search::Route route;
};

/// Higher for a history that uses more methods, moves more memory and has more overlap.
int interest_of(const search::State& state) {
  std::set<int> methods;
  int interest = 0;
  for (const search::CallRecord& call : state.history) {
    methods.insert(call.method);
    interest += int(!call.given.empty() || call.result.is_variable()) * 2;
    interest += int(call.returned_at > call.called_at + 1);
  }
  return interest + 4 * int(methods.size());
}

} // namespace

std::vector<Schedule> sample_schedules(const Problem& problem, int count, const Budget& budget) {
  constexpr std::uint64_t max_states = 100'000;
  Problem alone = problem;
  alone.specification = nullptr;
  // Subsumption would keep only the most sequential histories.
  const search::Setup setup(alone, {.subsumption = false});
  std::deque<search::SolverCache> solvers;
  solvers.emplace_back(setup.terms, budget, nullptr);
  search::PassRules rules{.bounds = problem.bounds, .keeps_history = true};

  search::Packer packer({&setup.subject});
  std::map<int, std::vector<Sample>> by_calls;
  search::StateTable seen(search::Caching::equal);
  search::ExplorerHooks hooks{.max_states = max_states};
  hooks.on_state = [&](const search::State& state, llvm::function_ref<search::Route()> route) {
    if (!state.threads.empty()) return;
    if (state.calls == 0) {
      // The pass has started, perhaps again, so earlier routes no longer lead anywhere.
      by_calls.clear();
      seen.clear();
    } else if (seen.insert(packer.pack({.history = state.history})) >= 0) {
      by_calls[state.calls].push_back({state.calls, interest_of(state), route()});
    }
  };
  search::explore(setup, rules, solvers, hooks);

  std::vector<Sample> chosen;
  for (auto& [calls, samples] : by_calls)
    std::ranges::stable_sort(samples, std::greater(), &Sample::interest);
  for (std::size_t rank = 0, before = SIZE_MAX; before != chosen.size(); ++rank) {
    before = chosen.size();
    for (auto group = by_calls.rbegin(); group != by_calls.rend(); ++group)
      if (rank < group->second.size() && int(chosen.size()) < count)
        chosen.push_back(group->second[rank]);
  }
  std::ranges::stable_sort(chosen, {}, &Sample::calls);

  std::vector<Schedule> schedules;
  schedules.reserve(chosen.size());
  for (const Sample& sample : chosen)
    schedules.push_back(search::concretize(setup, rules, solvers.front(), sample.route));
  return schedules;
}

} // namespace handoff
