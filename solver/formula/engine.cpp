// The formula engine's entry points.
//
// deepening.h lists the mixes of calls, and mix_checker.h decides each as one formula.
#include "solver/engine.h"

#include "solver/formula/deepening.h"

namespace handoff {

Outcome run_formula_engine(const Problem& problem, const EngineOptions& options,
                           const Budget& budget) {
  return run_formula_engine_in_step(std::array{EngineTask{problem, options}}, budget).front();
}

std::vector<Outcome> run_formula_engine_in_step(std::span<const EngineTask> tasks,
                                                const Budget& budget) {
  std::deque<formula::Workbench> workbenches;
  std::deque<formula::Deepening> all;
  for (const EngineTask& task : tasks)
    all.emplace_back(task.problem, task.options, budget, workbenches);

  bool has_setback = false;
  while (!has_setback && !std::ranges::all_of(all, &formula::Deepening::is_over))
    for (formula::Deepening& one : all) {
      if (has_setback || one.is_over()) continue;
      one.advance();
      has_setback = one.is_over() && one.outcome().verdict != Verdict::verified;
    }

  std::vector<Outcome> outcomes;
  outcomes.reserve(all.size());
  for (const formula::Deepening& one : all) outcomes.push_back(one.outcome());
  return outcomes;
}

} // namespace handoff
