// The search engine goes first. The formula engine stands in for it, or races it when it is slow.
#include "solver/claims/engines.h"

#include "models/ir/walk.h"
#include "solver/allowance.h"
#include "solver/claims/second_opinion.h"

#include <algorithm>
#include <future>
#include <mutex>

namespace handoff {
namespace {

constexpr std::chrono::seconds head_start{5};
/// One formula rarely finishes beyond this, and would only take time and memory from the search.
constexpr int most_calls_for_race = 6;

class Engines {
public:
  Engines(const Problem& problem, const EngineOptions& options, const Deciders& deciders)
      : problem_(problem), options_(options), deciders_(deciders), stand_in_(options) {
    // The engines divide a problem differently, so a part of one cannot stand in for the other's.
    stand_in_.shard = {};
    stand_in_.jobs = 1;
  }

  Outcome run_automatic(const Budget& budget) const {
    const bool may_race = problem_.bounds.calls <= most_calls_for_race;
    if (may_race && options_.jobs > 1 && options_.shard.count == 1) return race(budget);
    Outcome search = may_race ? take_turns(budget) : deciders_.search(problem_, options_, budget);
    if (search.verdict != Verdict::unknown || budget.exhausted()) return search;
    return better_of(std::move(search), deciders_.formula(problem_, stand_in_, budget));
  }

  /// Where the search gives up there can be no pass, but the formula engine may still refute.
  Outcome run_for_both(const Budget& budget) const {
    Outcome search = deciders_.search(problem_, options_, budget);
    if (search.verdict != Verdict::unknown || budget.exhausted()) return search;
    Outcome formula = deciders_.formula(problem_, options_, budget);
    if (formula.verdict == Verdict::verified) formula.verdict = Verdict::unknown;
    const int finished = std::min(search.calls_finished, formula.calls_finished);
    Outcome outcome = better_of(std::move(search), std::move(formula));
    outcome.calls_finished = finished;
    return outcome;
  }

private:
  /// The formula engine's verdict if only it has one or it refutes a pass, and otherwise the
  /// search's answer.
  Outcome better_of(Outcome search, Outcome formula) const {
    const bool disagree =
        search.verdict == Verdict::verified && formula.verdict == Verdict::violated;
    const bool formula_won =
        disagree || (search.verdict == Verdict::unknown && formula.verdict != Verdict::unknown);
    if (disagree && !search.is_cut() && options_.shard.count == 1)
      formula.internal_errors.emplace_back(search_missed_violation);
    Outcome& kept = formula_won ? formula : search;
    const Outcome& other = formula_won ? search : formula;
    add_effort(kept.statistics, other.statistics);
    add_distinct(kept.internal_errors, other.internal_errors);
    if (other.verdict == Verdict::unknown && other.reason == UnknownReason::internal)
      add_distinct(kept.internal_errors, std::array{other.detail});
    if (kept.verdict == Verdict::unknown)
      kept.calls_finished = std::max(kept.calls_finished, other.calls_finished);
    return std::move(kept);
  }

  /// The search, which pauses for the formula engine each time that its work on arithmetic has
  /// grown fourfold. Each turn starts afresh, and may take as much as that work did.
  Outcome take_turns(const Budget& budget) const {
    constexpr std::uint64_t shortest_turn = 1'000'000'000;
    constexpr std::uint64_t growth = 4;
    std::uint64_t next_turn = shortest_turn / growth;
    std::uint64_t arithmetic = 0;
    Outcome formula;
    std::mutex mutex;
    Budget searching({}, &budget);
    EngineOptions options = options_;
    options.on_arithmetic = [&](std::uint64_t work) {
      const std::lock_guard lock(mutex);
      arithmetic += work;
      if (arithmetic < next_turn || formula.verdict != Verdict::unknown) return;
      Allowance allowance(std::max(arithmetic, shortest_turn));
      next_turn = growth * allowance.left();
      EngineOptions turn = stand_in_;
      turn.allowance = &allowance;
      const Statistics before = formula.statistics;
      formula = deciders_.formula(problem_, turn, budget);
      add_effort(formula.statistics, before);
      if (formula.verdict != Verdict::unknown) searching.cancel();
    };
    Outcome search = deciders_.search(problem_, options, searching);
    return better_of(std::move(search), std::move(formula));
  }

  /// Also gives the formula engine a thread, once the search has had its head start or given up.
  Outcome race(const Budget& budget) const {
    Budget shared({}, &budget);
    const auto finish = [&](Outcome outcome) {
      if (outcome.verdict != Verdict::unknown) shared.cancel();
      return outcome;
    };
    auto search = std::async(std::launch::async, [&] { return finish(take_turns(shared)); });
    search.wait_for(head_start);
    Outcome formula =
        shared.exhausted() ? Outcome{} : finish(deciders_.formula(problem_, stand_in_, shared));
    return better_of(search.get(), std::move(formula));
  }

  const Problem& problem_;
  const EngineOptions& options_;
  const Deciders& deciders_;
  EngineOptions stand_in_;
};

} // namespace

bool needs_search(const Problem& problem) {
  return problem.property || has_command<command::Sleepers>(*problem.subject);
}

Outcome run_engines(const Problem& problem, EngineChoice choice, const EngineOptions& options,
                    const Budget& budget, const Deciders& deciders) {
  switch (needs_search(problem) ? EngineChoice::search : choice) {
  case EngineChoice::formula: return deciders.formula(problem, options, budget);
  case EngineChoice::search: return deciders.search(problem, options, budget);
  case EngineChoice::automatic: return Engines(problem, options, deciders).run_automatic(budget);
  case EngineChoice::both: return Engines(problem, options, deciders).run_for_both(budget);
  }
  __builtin_unreachable();
}

} // namespace handoff
