// A violation counts only once the interpreter has replayed it. It is then evidence against every
// decider that verified the problem, or that needed more calls to refute it.
#include "comparison.h"

#include "models/interpreter/witness.h"
#include "models/trace/replay.h"
#include "passes.h"
#include "question.h"
#include "solver/claims/result.h"
#include "solver/names.h"
#include "weak_brute_force.h"
#include "weak_passes.h"

#include <fmt/core.h>

#include <ctime>

namespace handoff::differential {
namespace {

std::string story_of(const Trace& trace) {
  std::string story;
  for (const TraceStep& step : trace.steps)
    story += "  thread " + std::to_string(step.thread) + ": " + step.text + "\n";
  return trace.fault ? story + "  " + trace.fault->sentence + "\n" : story;
}

bool keeps_loop_bounds(const Problem& problem, const Schedule& schedule) {
  const interpreter::Interpreter bounded(problem, schedule.layout, {.bounds_loops = true});
  auto configuration = std::get<0>(bounded.start(schedule.initial_state, schedule.extra_state));
  for (const Move& move : schedule.moves)
    if (const interpreter::Effect effect = bounded.perform(configuration, move); !effect.is_done())
      return effect.status == interpreter::Effect::Status::faulted;
  return true;
}

int count_calls(const Schedule& schedule) {
  return int(std::count_if(schedule.moves.begin(), schedule.moves.end(),
                           [](const Move& move) { return move.kind == Move::Kind::call; }));
}

/// Why the run does not show a violation of this kind, if it does not.
std::optional<std::string> flaw_in(const Problem& problem, const Refutation& refutation,
                                   const Replay& run) {
  if (run.stuck_at) return "its schedule does not replay";
  const std::vector<Move>& moves = refutation.schedule.moves;
  const auto is_beyond_threads = [&](const Move& move) {
    return move.thread > problem.bounds.threads;
  };
  if (problem.offers != nullptr && (count_calls(refutation.schedule) > problem.bounds.calls ||
                                    std::any_of(moves.begin(), moves.end(), is_beyond_threads)))
    return "its schedule is beyond the bounds";
  if (run.trace.fault)
    return run.trace.fault->kind == refutation.kind
               ? std::nullopt
               : std::optional("its schedule shows another fault");
  if (refutation.kind != ViolationKind::not_linearizable &&
      refutation.kind != ViolationKind::footprint)
    return "its schedule shows no fault";
  if (problem.specification == nullptr ||
      find_witness(problem, refutation.schedule.layout, run.trace.history) == WitnessSearch::found)
    return "the specification can produce its history";
  return std::nullopt;
}

class Hearing {
public:
  Hearing(const Problem& problem, const Panel& panel) : problem_(problem), panel_(panel) {}

  Comparison run() {
    timed("oracle", [&] {
      // A graph costs a small part of what a state with those of the specification does.
      constexpr std::size_t graphs_per_transition = 4;
      oracle_ = is_weak() ? enumerate_graphs(problem_, graphs_per_transition * panel_.effort)
                          : brute_force(problem_, panel_.effort);
      if (oracle_.misjudged) {
        const Replay run = replay(problem_, *oracle_.misjudged);
        object("interpreter", "it judges a graph otherwise than the axioms",
               story_of(run.trace) + run.why_stuck);
      }
      if (oracle_.refutation) admit("oracle", *oracle_.refutation);
    });
    result_.oracle_refutes = oracle_.refutation.has_value();
    result_.oracle_is_exhaustive = oracle_.is_exhaustive;
    for (const Decider& decider : panel_.deciders) ask(decider);
    for (const auto& [name, outcome] : answers_)
      if (judge(name, outcome)) judge_returns(name, outcome);
    for (const auto& [name, outcome] : proofs_) judge(name, outcome);
    for (const auto& [name, calls] : progress_) judge_progress(name, calls);
    result_.verdict = verdict();
    return std::move(result_);
  }

private:
  bool is_weak() const { return problem_.memory_model != MemoryModel::sc; }

  template <class Work>
  void timed(const std::string& name, const Work& work) {
    const std::clock_t start = std::clock();
    work();
    result_.seconds[name] += double(std::clock() - start) / CLOCKS_PER_SEC;
  }

  void ask(const Decider& decider) {
    const Budget budget = budget_of(panel_);
    Outcome outcome;
    try {
      timed(decider.name, [&] { outcome = decider.engine(problem_, decider.options, budget); });
    } catch (const std::exception& error) {
      return object(decider.name, "it throws", error.what());
    }
    for (const std::string& error : outcome.internal_errors)
      object(decider.name, "its proof fails the check", error);
    if (decider.only_proves && outcome.verdict == Verdict::verified) {
      proofs_.emplace_back(decider.name, std::move(outcome));
      result_.proved_by.push_back(decider.name);
      return;
    }
    if (outcome.verdict == Verdict::unknown) {
      if (outcome.reason == UnknownReason::internal)
        object(decider.name, "it reports an internal error", outcome.detail);
      if (decider.only_proves && outcome.reason == UnknownReason::not_applicable) return;
      result_.undecided.push_back(decider.name + ": " + std::string(name_of(outcome.reason)));
      progress_.emplace_back(decider.name, outcome.depth_cut ? -1 : outcome.calls_finished);
      return;
    }
    if (outcome.verdict == Verdict::violated)
      timed("replay", [&] { admit(decider.name, {outcome.kind, outcome.schedule}); });
    answers_.emplace_back(decider.name, std::move(outcome));
  }

  void admit(const std::string& source, const Refutation& refutation) {
    const Replay run = replay(problem_, refutation.schedule);
    const std::string story = std::string(name_of(refutation.kind)) + "\n" + story_of(run.trace);
    // Most deciders find the same run, and looking for a witness is the costly part.
    const bool is_known =
        !run.stuck_at && std::any_of(confirmed_.begin(), confirmed_.end(), [&](const auto& known) {
          return known.first == story && known.second.actions == run.trace.history.actions &&
                 known.second.footprint == run.trace.history.footprint &&
                 known.second.precedence == run.trace.history.precedence;
        });
    if (const auto flaw = is_known ? std::nullopt : flaw_in(problem_, refutation, run))
      return object(source, *flaw, story + run.why_stuck);
    // A race may be shown with an access that is itself inconsistent, if some race is real.
    const bool is_known_race = refutation.kind == ViolationKind::data_race && oracle_.refutation;
    if (is_weak() && !is_known_race)
      if (const auto flaw = flaw_by_axioms(problem_, refutation, run.trace.history))
        return object(source, *flaw, story);
    confirmed_.emplace_back(story, run.trace.history);
    result_.evidence.push_back({source, refutation.kind, count_calls(refutation.schedule),
                                keeps_loop_bounds(problem_, refutation.schedule), story});
  }

  /// Gives whether the outcome stands as a pass that claims every execution.
  bool judge(const std::string& name, const Outcome& outcome) {
    if (outcome.depth_cut) return false;
    const bool claims_every_iteration =
        outcome.verdict == Verdict::verified && outcome.cut_loops.empty();
    for (const Evidence& evidence : result_.evidence) {
      if (!evidence.is_within_loop_bounds && !claims_every_iteration) continue;
      const bool verifies = outcome.verdict == Verdict::verified;
      if (!verifies && (count_calls(outcome.schedule) <= evidence.calls ||
                        cuts_specification(name, evidence.calls)))
        continue;
      object(name,
             verifies ? "it verifies what is refuted" : "its counterexample is not a shortest",
             evidence.source + " finds " + evidence.story);
      return false;
    }
    return claims_every_iteration;
  }

  /// An engine goes on to more calls where the loop bound keeps it from judging fewer.
  bool cuts_specification(const std::string& name, int calls) const {
    const Decider& decider = *find_named(panel_.deciders, name);
    Problem fewer = problem_;
    fewer.bounds.depth = problem_.bounds.predicate_depth();
    fewer.bounds.calls = calls;
    const Outcome outcome = decider.engine(fewer, decider.options, budget_of(panel_));
    return outcome.verdict == Verdict::unknown &&
           outcome.reason == UnknownReason::specification_cut;
  }

  void judge_progress(const std::string& name, int calls_finished) {
    for (const Evidence& evidence : result_.evidence)
      if (evidence.is_within_loop_bounds && evidence.calls <= calls_finished)
        return object(name, "it finishes bounds that are refuted",
                      evidence.source + " finds " + evidence.story);
  }

  /// Vacuity and the warning that a method never returns rest on these.
  void judge_returns(const std::string& name, const Outcome& outcome) {
    const auto compare = [&](const std::string& other, const std::set<std::string>& returning) {
      for (const std::string& method : returning)
        if (!outcome.returning.contains(method)) {
          object(name, "it differs on what can return",
                 fmt::format("{} has {} return", other, method));
          return false;
        }
      return true;
    };
    if (!compare("oracle", oracle_.returning)) return;
    for (const auto& [other, answer] : answers_)
      if (answer.verdict == Verdict::verified && !compare(other, answer.returning)) return;
  }

  std::string verdict() const {
    const auto shortest = std::min_element(
        result_.evidence.begin(), result_.evidence.end(),
        [](const Evidence& left, const Evidence& right) { return left.calls < right.calls; });
    if (shortest != result_.evidence.end()) return std::string(name_of(shortest->kind));
    if (answers_.empty()) return "unknown";
    return answers_.front().second.returning.empty() ? "vacuous" : "verified";
  }

  void object(const std::string& decider, std::string complaint, std::string detail) {
    result_.disagreements.push_back({decider, std::move(complaint), std::move(detail)});
  }

  const Problem& problem_;
  const Panel& panel_;
  BruteForce oracle_;
  std::vector<std::pair<std::string, Outcome>> answers_;
  std::vector<std::pair<std::string, Outcome>> proofs_; ///< Of the deciders that only prove.
  std::vector<std::pair<std::string, History>> confirmed_;
  std::vector<std::pair<std::string, int>> progress_; ///< Of those that answered `unknown`.
  Comparison result_;
};

/// Three shards, put together as `handoff merge` would.
Outcome search_in_shards(const Problem& problem, const EngineOptions& options,
                         const Budget& budget) {
  Outcome whole{.verdict = Verdict::verified};
  EngineOptions part = options;
  for (part.shard = {0, 3}; part.shard.index < part.shard.count; ++part.shard.index) {
    Outcome outcome = run_search_engine(problem, part, budget);
    if (outcome.verdict == Verdict::unknown) outcome.calls_finished = -1;
    // Every shard has all the executions with fewer calls, so any violation is a shortest one.
    if (outcome.verdict != Verdict::verified) return outcome;
    whole.returning.merge(outcome.returning);
    whole.cut_loops.merge(outcome.cut_loops);
    add_distinct(whole.internal_errors, outcome.internal_errors);
    whole.depth_cut |= outcome.depth_cut;
  }
  return whole;
}

} // namespace

std::vector<Decider> all_deciders() {
  // Left to itself, the search would settle models this small before its passes that only prove.
  const auto eager = [](const std::string& name, const Reductions& reductions, unsigned period) {
    return Decider{"search-" + name,
                   run_search_engine,
                   {.reductions = reductions, .small_problem_states = 0},
                   period};
  };
  std::vector<Decider> deciders{
      {"search", run_search_engine},
      eager("eager", {}, 1),
      eager("no-modular", {.modular = false}, 1),
      eager("no-witness", {.witness = false}, 2),
      eager("no-symmetry", {.symmetry = false}, 2),
      eager("no-scalarsets", {.scalarsets = false}, 4),
      eager("no-dead-cells", {.dead_cells = false}, 4),
      eager("no-dead-data", {.dead_data = false}, 2),
      eager("no-fusion", {.lipton = false}, 2),
      eager("no-movers", {.movers = false}, 4),
      eager("no-lazy-reads", {.lazy_reads = false}, 2),
      {"search-movers",
       run_search_engine,
       {.reductions = {.witness = false, .modular = false}, .small_problem_states = 0}},
      eager("no-subsumption", {.subsumption = false}, 2),
      eager("no-folding", {.state_caching = false}, 8),
      eager("no-race-freedom", {.race_freedom = false, .fresh_threads = false}, 4),
      eager("no-views", {.race_freedom = false, .views = false}, 8),
      {"search-shards", search_in_shards, {.small_problem_states = 0}, 4},
      eager("plain", {false, false, false, false, false, false, false}, 24),
      {"search-no-rewriting", run_search_engine, {.reductions = {.rewriting = false}}, 48},
      {"formula", run_formula_engine, {}, 8}};
  std::ranges::move(pass_deciders(), std::back_inserter(deciders));
  std::ranges::move(view_deciders(), std::back_inserter(deciders));
  return deciders;
}

Budget budget_of(const Panel& panel) {
  return Budget({.deadline = Budget::Clock::now() + std::chrono::seconds(panel.seconds)});
}

Panel panel_for_seed(Panel panel, std::uint64_t seed) {
  std::erase_if(panel.deciders, [&](const Decider& decider) { return seed % decider.period != 0; });
  return panel;
}

Comparison compare_deciders(const Problem& problem, const Panel& panel) {
  if (problem.specification == nullptr) return Hearing(problem, panel).run();
  const Problem premise = specification_safety(problem);
  const Panel quick{{all_deciders().front()}, panel.effort / 10, panel.seconds};
  const Comparison safety = Hearing(premise, quick).run();
  const bool is_safe =
      safety.disagreements.empty() && (safety.verdict == "verified" || safety.verdict == "vacuous");
  Comparison result = Hearing(is_safe ? problem : premise, panel).run();
  for (const auto& spent : safety.seconds) result.seconds["premise"] += spent.second;
  return result;
}

} // namespace handoff::differential
