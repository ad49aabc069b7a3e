// The formula engine's entry points.
//
// deepening.h lists the mixes of calls, and mix_checker.h decides each as one formula.
#include "solver/engine.h"

#include "solver/allowance.h"
#include "solver/formula/deepening.h"

namespace handoff {

namespace {

/// Tells from the work of the last two rounds whether an allowance can last for another.
class RoundForecast {
public:
  explicit RoundForecast(const Allowance* allowance)
      : allowance_(allowance), left_(allowance != nullptr ? allowance->left() : 0) {}

  /// Before each round. The forecast may be too high by half.
  bool is_next_hopeless() {
    if (allowance_ == nullptr) return false;
    const auto work = double(std::exchange(left_, allowance_->left()) - allowance_->left());
    // The first rounds are too small to say how the work grows.
    constexpr double most_growth = 4;
    const double growth =
        std::min(work / std::max(std::exchange(last_work_, work), 1.0), most_growth);
    return work * growth > 2 * double(left_);
  }

private:
  const Allowance* allowance_;
  std::uint64_t left_;
  double last_work_ = 0;
};

std::vector<Outcome> run_rounds(std::span<const EngineTask> tasks, const Budget& budget,
                                RoundForecast forecast) {
  std::deque<formula::Workbench> workbenches;
  std::deque<formula::Deepening> all;
  for (const EngineTask& task : tasks)
    all.emplace_back(task.problem, task.options, budget, workbenches);

  bool has_setback = false;
  while (!has_setback && !std::ranges::all_of(all, &formula::Deepening::is_over) &&
         !forecast.is_next_hopeless())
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

} // namespace

// Even part of a round may find a violation.
Outcome run_formula_engine(const Problem& problem, const EngineOptions& options,
                           const Budget& budget) {
  return run_rounds(std::array{EngineTask{problem, options}}, budget, RoundForecast(nullptr))
      .front();
}

std::vector<Outcome> run_formula_engine_in_step(std::span<const EngineTask> tasks,
                                                const Budget& budget) {
  return run_rounds(tasks, budget,
                    RoundForecast(tasks.empty() ? nullptr : tasks.front().options.allowance));
}

} // namespace handoff
