// The search engine's entry point: hands a problem to the passes for its property or its memory
// model, and turns what they find into an outcome.
#include "solver/search/explore/concretize.h"
#include "solver/search/explore/cost.h"
#include "solver/search/passes/properties.h"
#include "solver/search/passes/sequential.h"

namespace handoff::search {
namespace {

using End = Exploration::End;

class Strategy {
public:
  Strategy(const Problem& problem, const EngineOptions& options, const Budget& budget,
           Outcome& outcome)
      : setup_(problem, options.reductions), options_(options), outcome_(outcome) {
    for (int job = 0; job < std::max(options.jobs, 1); ++job)
      solvers_.emplace_back(setup_.terms, budget, options.dump, options.on_arithmetic);
    rules_ = {.bounds = problem.bounds,
              .keeps_history = setup_.specification.has_value(),
              .counts_linked_calls = options.count_linked_calls};
    rules_.saturates = !rules_.keeps_history && setup_.reductions.saturation;
    // A client is not divided: every shard checks all of it.
    if (problem.offers != nullptr) rules_.shard = options.shard;
  }

  ~Strategy() {
    for (SolverCache& solver : solvers_) {
      outcome_.statistics.solver_queries += solver.smt().usage().queries;
      outcome_.statistics.solver_seconds += solver.smt().usage().seconds;
    }
  }
  Strategy(const Strategy&) = delete;
  Strategy& operator=(const Strategy&) = delete;

  void run() {
    try {
      decide();
    } catch (const Undecided& failure) {
      if (failure.reason != UnknownReason::time && failure.reason != UnknownReason::memory) throw;
      throw Undecided(failure.reason,
                      failure.what() +
                          (". " + explain_cost(setup_, solvers_, outcome_.statistics.states)));
    }
  }

private:
  void decide() {
    if (setup_.problem.property) return decide_property();

    if (setup_.problem.memory_model == MemoryModel::sc) return run_sequentially();
    if (is_sequential_unless_racy(setup_) && settle_by_race_freedom()) return;
    conclude(explore_weakly(setup_, rules_, solvers_, hooks(), name_pass_));
  }

  void decide_property() {
    outcome_.statistics.decided_by = "search: exact";
    const FinishedPass finished =
        explore_property(setup_, rules_, solvers_, hooks(), options_.only_deadlocks);
    conclude(finished);
    if (outcome_.verdict != Verdict::verified || outcome_.cut_loops.empty() ||
        !setup_.problem.is_about_progress())
      return;
    outcome_.calls_finished = -1;
    throw Undecided(UnknownReason::loop_cut,
                    "the loop at " +
                        describe_place(*setup_.problem.model, *outcome_.cut_loops.begin()) +
                        " repeats more often than the bound allows, without coming back to an "
                        "earlier state. If it ends later, raise `unroll`");
  }

  /// What passes under c11 also does under tso, where a race is no fault.
  bool settle_by_race_freedom() {
    const bool has_histories = setup_.specification.has_value();
    const FinishedPass races = explore_races(
        setup_, rules_, solvers_,
        has_histories ? ExplorerHooks{.states = &outcome_.statistics.states} : hooks(), name_pass_);
    const bool is_racy = races.exploration.end != End::passed;
    // A history may fail with fewer calls than the fault needs.
    if (is_racy && (has_histories || setup_.problem.memory_model == MemoryModel::tso)) return false;
    if (!has_histories) {
      conclude(races);
      return true;
    }
    run_sequentially();
    const Reached& reached = races.exploration.reached;
    outcome_.cut_loops.insert(reached.cut_loops.begin(), reached.cut_loops.end());
    return true;
  }

  void run_sequentially() {
    conclude(SequentialPasses(setup_, options_, rules_, solvers_, hooks(), outcome_).run());
  }

  ExplorerHooks hooks() {
    return {options_.most_states, &outcome_.statistics.states, [this](int calls) {
              if (calls <= outcome_.calls_finished) return;
              outcome_.calls_finished = calls;
              if (options_.on_progress) options_.on_progress(calls);
            }};
  }

  void pass(const Reached& reached, Generality generality) {
    const auto name_of = [&](int routine) {
      return setup_.subject.routines[routine].routine->name;
    };
    outcome_.verdict = Verdict::verified;
    // Views forget more at the last call, and idle threads have some.
    if (setup_.problem.offers != nullptr && setup_.problem.memory_model == MemoryModel::sc &&
        rules_.shard.count == 1 && !reached.depth_cut)
      outcome_.generality = generality;
    // New states may have stopped coming only because a loop was cut.
    outcome_.generality.any_calls &= reached.cut_loops.empty();
    outcome_.calls_finished = setup_.problem.bounds.calls;
    outcome_.cut_loops = reached.cut_loops;
    outcome_.depth_cut = reached.depth_cut;
    outcome_.most_linked_calls = reached.most_linked_calls;
    for (const int routine : reached.called) outcome_.called.insert(name_of(routine));
    for (const int routine : reached.returning) outcome_.returning.insert(name_of(routine));
  }

  void conclude(const FinishedPass& finished) {
    const Exploration& exploration = finished.exploration;
    if (exploration.end == End::too_large)
      throw Undecided(UnknownReason::limit, "the search has more states than it was allowed");
    if (exploration.end == End::specification_cut)
      throw Undecided(UnknownReason::specification_cut,
                      "a history has no explanation within the bounds on the specification's loops "
                      "and predicates; raise `unroll` or `depth`");
    if (exploration.end == End::passed) return pass(exploration.reached, exploration.generality);
    outcome_.schedule = concretize(setup_, finished.rules, solvers_.front(), exploration.route);
    outcome_.kind = exploration.kind;
    outcome_.cut_loops = exploration.reached.cut_loops;
    outcome_.verdict = Verdict::violated;
  }

  const Setup setup_;
  const EngineOptions& options_;
  Outcome& outcome_;
  std::deque<SolverCache> solvers_;
  PassRules rules_;
  const std::function<void(const char*)> name_pass_ = [this](const char* name) {
    outcome_.statistics.decided_by = name;
  };
};

} // namespace
} // namespace handoff::search

namespace handoff {

Outcome run_search_engine(const Problem& problem, const EngineOptions& options,
                          const Budget& budget) {
  Outcome outcome;
  try {
    search::Strategy(problem, options, budget, outcome).run();
  } catch (...) {
    const Undecided undecided = current_failure();
    outcome.verdict = Verdict::unknown;
    outcome.reason = undecided.reason;
    outcome.detail = undecided.what();
  }
  return outcome;
}

} // namespace handoff
