#include "solver/claims/second_opinion.h"

#include "solver/allowance.h"

#include <algorithm>
#include <climits>

namespace handoff {
namespace {

/// For how many of the claim's calls the answer covers this goal. The calls of a client or of an
/// inner library are not those of the claim, so only the whole of such a goal counts.
int calls_covered(const Goal& goal, const Problem& problem, const Outcome& outcome) {
  if (outcome.verdict == Verdict::verified) return INT_MAX;
  return goal.is_inner || problem.subject->is_client ? 0 : std::max(outcome.calls_finished, 0);
}

} // namespace

SecondOpinion ask_formula_engine(std::span<const Pass> passes, const CheckOptions& options,
                                 const Budget& budget) {
  Allowance allowance(options.confirmation_work);
  std::vector<const Pass*> asked;
  std::vector<EngineTask> tasks;
  for (const Pass& pass : passes) {
    if (pass.is_by_formula) continue;
    asked.push_back(&pass);
    EngineOptions& its_options =
        tasks.emplace_back(EngineTask{problem_of(pass.goal).value(), options.engines}).options;
    its_options.on_progress = nullptr;
    if (!pass.goal.is_sharded) its_options.shard = {};
    if (options.engine == EngineChoice::automatic) its_options.allowance = &allowance;
  }

  SecondOpinion opinion{.calls = INT_MAX};
  const std::vector<Outcome> outcomes = run_formula_engine_in_step(tasks, budget);
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const Outcome& outcome = outcomes[i];
    add_effort(opinion.statistics, outcome.statistics);
    opinion.calls =
        std::min(opinion.calls, calls_covered(asked[i]->goal, tasks[i].problem, outcome));
    opinion.is_narrower |= (outcome.depth_cut && !asked[i]->depth_cut) ||
                           !std::ranges::includes(asked[i]->cut_loops, outcome.cut_loops);
    if (outcome.verdict == Verdict::violated || !outcome.detail.empty()) {
      opinion.doubted = std::size_t(asked[i] - passes.data());
      opinion.outcome = outcome;
    }
  }
  return opinion;
}

/// The formula engine does not count an iteration that changes nothing, so it can see beyond a loop
/// that the search cut. And the engines divide a problem into different shards.
bool is_contradicted(const Pass& pass, const CheckOptions& options) {
  return pass.cut_loops.empty() && !pass.depth_cut &&
         (options.engines.shard.count == 1 || !pass.goal.is_sharded);
}

bool formula_engine_denies(const Problem& problem, const Outcome& search,
                           const CheckOptions& options, const Budget& budget) {
  Problem smaller = problem;
  smaller.bounds.depth = problem.bounds.predicate_depth();
  smaller.bounds.calls =
      int(std::ranges::count(search.schedule.moves, Move::Kind::call, &Move::kind));
  const Outcome formula = options.deciders.formula(
      smaller, {.jobs = options.engines.jobs, .dump = options.engines.dump}, budget);
  return formula.verdict == Verdict::verified && !formula.is_cut();
}

} // namespace handoff
