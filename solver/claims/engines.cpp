// The search engine goes first. The formula engine stands in for it, or races it when it is slow.
#include "solver/claims/engines.h"

#include <future>

namespace handoff {
namespace {

constexpr std::chrono::seconds head_start{5};
/// One formula rarely finishes beyond this, and would only take memory from the search.
constexpr int most_calls_for_race = 6;

/// The formula engine's verdict if only it has one, and otherwise the search's answer.
Outcome better_of(Outcome search, Outcome formula) {
  const bool formula_won =
      search.verdict == Verdict::unknown && formula.verdict != Verdict::unknown;
  Outcome& kept = formula_won ? formula : search;
  const Outcome& other = formula_won ? search : formula;
  add_effort(kept.statistics, other.statistics);
  add_distinct(kept.internal_errors, other.internal_errors);
  if (kept.verdict == Verdict::unknown)
    kept.calls_finished = std::max(kept.calls_finished, other.calls_finished);
  return std::move(kept);
}

/// Starts the formula engine once the search has had its head start, or has given up.
Outcome race(const Problem& problem, const EngineOptions& options, const EngineOptions& second,
             const Budget& budget) {
  Budget shared({}, &budget);
  const auto entrant = [&](auto engine, const EngineOptions& its_options) {
    Outcome outcome = engine(problem, its_options, shared);
    if (outcome.verdict != Verdict::unknown) shared.cancel();
    return outcome;
  };
  auto search = std::async(std::launch::async, entrant, run_search_engine, std::cref(options));
  search.wait_for(head_start);
  Outcome formula = shared.exhausted() ? Outcome{} : entrant(run_formula_engine, second);
  return better_of(search.get(), std::move(formula));
}

} // namespace

Outcome run_engines(const Problem& problem, EngineChoice choice, const EngineOptions& options,
                    const Budget& budget) {
  if (choice == EngineChoice::formula) return run_formula_engine(problem, options, budget);
  if (choice == EngineChoice::search) return run_search_engine(problem, options, budget);

  // The engines divide a problem differently, so a part of one cannot stand in for the other's.
  EngineOptions second = options;
  second.shard = {};
  second.jobs = 1;
  if (options.jobs > 1 && options.shard.count == 1 && problem.bounds.calls <= most_calls_for_race)
    return race(problem, options, second, budget);

  Outcome search = run_search_engine(problem, options, budget);
  if (search.verdict != Verdict::unknown || budget.exhausted()) return search;
  return better_of(std::move(search), run_formula_engine(problem, second, budget));
}

} // namespace handoff
