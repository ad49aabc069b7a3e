#include "specification_states.h"

#include "models/theory/ram.h"
#include "question.h"

#include <utility>

namespace handoff::differential {

using interpreter::Configuration;
using interpreter::Effect;

SpecificationStates::SpecificationStates(const Problem& problem, const std::vector<Word>& layout,
                                         interpreter::SmallDomains domains, Effort& effort)
    : explorer_(specification_safety(problem), layout, std::move(domains)), effort_(effort) {}

SpecificationStates::Set SpecificationStates::initially(const Heap& footprint) {
  std::vector<int> first;
  for (interpreter::WholeExplorer::Start& start : explorer_.starts())
    if (is_smaller<RamPi>(Footprint(start.initial_state), Footprint(footprint)))
      first.push_back(intern(std::move(start.configuration)));
  return close(std::move(first));
}

SpecificationStates::Set SpecificationStates::after(Set before, const InterfaceAction& action) {
  for (const auto& [known, set] : successors_[before])
    if (known == action) return set;
  std::vector<int> next;
  for (const int state : sets_[before]) {
    if (action.is_call)
      explorer_.attempt(
          {Move::Kind::call, action.thread, action.method, action.values, action.transferred},
          states_[state].configuration, [&](const Move&, Configuration&& called, const Effect&) {
            next.push_back(intern(std::move(called)));
          });
    for (const auto& [returned, target] : states_[state].returns)
      if (returned == action) next.push_back(target);
  }
  const Set result = close(std::move(next));
  successors_[before].emplace_back(action, result);
  return result;
}

int SpecificationStates::intern(Configuration configuration) {
  effort_.spend();
  const auto [entry, is_new] =
      state_ids_.try_emplace(explorer_.key_of(configuration), states_.size());
  if (is_new) states_.push_back({std::move(configuration)});
  return entry->second;
}

void SpecificationStates::expand(State& state) {
  if (std::exchange(state.is_expanded, true)) return;
  explorer_.for_each_step(state.configuration,
                          [&](const Move&, Configuration&& next, const Effect& effect) {
                            if (!effect.is_done()) return;
                            const int target = intern(std::move(next));
                            if (effect.action && !effect.is_of_callee)
                              state.returns.emplace_back(*effect.action, target);
                            else
                              state.internal.push_back(target);
                          });
}

SpecificationStates::Set SpecificationStates::close(std::vector<int> work) {
  std::set<int> members;
  while (!work.empty()) {
    State& state = states_[work.back()];
    const bool is_new = members.insert(work.back()).second;
    work.pop_back();
    if (!is_new) continue;
    expand(state);
    work.insert(work.end(), state.internal.begin(), state.internal.end());
  }
  const auto [entry, is_new] = set_ids_.try_emplace(members, sets_.size());
  if (is_new) sets_.push_back(std::move(members));
  return entry->second;
}

} // namespace handoff::differential
