// The search engine's entry point: which passes run, and in what order.
//
// A small problem is settled by the exact pass at once. A larger one is first offered to the passes
// that can only prove, and comes back to the exact pass if they fail. What they prove counts only
// once it has been checked. Weak memory has passes of its own.
#include "solver/search/explore/concretize.h"
#include "solver/search/explore/cost.h"
#include "solver/search/passes/linearization_points.h"
#include "solver/search/passes/modular.h"
#include "solver/search/passes/proof_check.h"
#include "solver/search/passes/properties.h"

#include <llvm/ADT/STLExtras.h>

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
    conclude(explore_weakly(setup_, rules_, solvers_, hooks(UINT64_MAX), name_pass_));
  }

  void decide_property() {
    outcome_.statistics.decided_by = "search: exact";
    const FinishedPass finished =
        explore_property(setup_, rules_, solvers_, hooks(UINT64_MAX), options_.only_deadlocks);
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
        has_histories ? ExplorerHooks{.states = &outcome_.statistics.states} : hooks(UINT64_MAX),
        name_pass_);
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
    rules_.reads_lazily = setup_.reductions.lazy_reads && !options_.count_linked_calls;
    const bool can_guess = setup_.reductions.witness;
    const bool can_split = setup_.reductions.modular && !options_.count_linked_calls;
    const bool has_shortcut = setup_.specification ? can_guess : can_split;
    const bool has_more = has_shortcut || setup_.reductions.movers || setup_.reductions.scalarset ||
                          setup_.reductions.dead_cells;
    // A state between rounds of lazy reads stands for several others.
    const std::uint64_t few_states = options_.small_problem_states / (rules_.reads_lazily ? 4 : 1);
    Exploration exact = explore_exactly(has_more ? few_states : UINT64_MAX);
    if (exact.end == End::too_large) {
      reached_so_far_ = exact.reached;
      if (setup_.reductions.movers) rules_.movers = &movers_.emplace(setup_.subject);

      if (has_shortcut && (can_guess ? prove_with_witness(can_split) : prove_modularly(nullptr)))
        return;
      find_dead_cells();
      use_scalarset(rules_);
      exact = explore_exactly(UINT64_MAX);
    }
    conclude({exact, rules_});
  }

  void use_scalarset(PassRules& rules) const {
    const int threads = rules.bounds.threads;
    if (setup_.reductions.scalarset && threads > 1 && threads <= ThreadNames::most_threads)
      rules.scalarset.emplace(setup_.subject, threads, can_every_method_return());
  }

  /// Learns them from a few calls of the subject alone, once.
  void find_dead_cells() {
    constexpr std::uint64_t most_states = 3000;
    // If only the last call is left, the trial would cost about as much as it could save.
    if (!setup_.reductions.dead_cells || dead_cells_ ||
        outcome_.calls_finished + 1 >= rules_.bounds.calls)
      return;
    PassRules rules = rules_;
    rules.keeps_history = false;
    rules.saturates = setup_.reductions.saturation;
    rules.dead_cells = &dead_cells_.emplace(setup_.subject);
    const Exploration trial = explore_small(rules, 5, {most_states, &outcome_.statistics.states});
    dead_cells_->learn(trial.reached.dead_cells);
    reached_so_far_.merge(trial.reached);
    if (dead_cells_->has_guesses()) rules_.dead_cells = &*dead_cells_;
  }

  /// With two threads and so many calls at most.
  Exploration explore_small(PassRules& rules, int calls, const ExplorerHooks& hooks) {
    rules.shard = {};
    rules.bounds.threads = std::min(rules.bounds.threads, 2);
    rules.bounds.calls = std::min(rules.bounds.calls, calls);
    use_scalarset(rules);
    return explore(setup_, rules, solvers_, hooks);
  }

  ExplorerHooks hooks(std::uint64_t max_states) {
    return {std::min(max_states, options_.most_states), &outcome_.statistics.states,
            [this](int calls) {
              if (calls <= outcome_.calls_finished) return;
              outcome_.calls_finished = calls;
              if (options_.on_progress) options_.on_progress(calls);
            }};
  }

  /// For a run at other bounds, which says nothing about progress.
  ExplorerHooks trial_hooks() { return {trial_states, &outcome_.statistics.states}; }

  Exploration explore_exactly(std::uint64_t max_states) {
    outcome_.statistics.decided_by = "search: exact";
    return explore(setup_, rules_, solvers_, hooks(max_states));
  }

  /// Guessed linearization points are tried before all orders, because one run of the specification
  /// is far cheaper to keep than several. Gives whether the outcome is settled.
  bool prove_with_witness(bool can_split) {
    using Effect = LinearizationGuess::Effect;
    for (const LinearizationGuess& guess :
         {LinearizationGuess{Effect::at_first_write}, LinearizationGuess{Effect::at_return},
          LinearizationGuess{Effect::at_first_write, true}})
      if (const End end = try_guess(guess, can_split).exploration.end; end != End::unproved)
        return end == End::passed;

    for (const bool pairs_calls : {false, true}) {
      PointLearner learner(pairs_calls);
      while (const std::optional<LinearizationGuess> guess = learner.next_guess()) {
        const FinishedPass attempt = try_guess(*guess, can_split && !pairs_calls);
        if (attempt.exploration.end != End::unproved) return attempt.exploration.end == End::passed;
        learner.learn_from(setup_, attempt, solvers_.front());
      }
    }
    return follow({Effect::any_time}, "search: all orders").exploration.end == End::passed;
  }

  FinishedPass try_guess(const LinearizationGuess& guess, bool can_split) {
    // A screening at the same bounds would only do the work twice.
    if (!can_split && rules_.bounds.threads <= 2 && rules_.bounds.calls <= 4)
      return follow(guess, "search: witness");
    FinishedPass screening = screen(guess, 4);
    if (is_refuted(screening)) return screening;
    reached_so_far_.merge(screening.exploration.reached);
    if (can_split && prove_modularly_near(guess, screening.exploration.reached)) return {};
    if (are_histories_cheap(screening)) return {{.end = End::too_large}};
    // It takes a call more to see that one which only helps another has not taken effect.
    if (guess.observes_others && rules_.bounds.calls > 4 && rules_.bounds.threads > 2 &&
        is_refuted(screening = screen(guess, 5)))
      return screening;
    return follow(guess, "search: witness");
  }

  /// A write that only helps another call may pass for a linearization point in a screening. To
  /// rule out each point in turn costs less here than a larger screening does.
  bool prove_modularly_near(const LinearizationGuess& guess, const Reached& screened) {
    if (prove_modularly(&guess)) return true;
    return guess.observes_others && llvm::any_of(screened.linearization_points, [&](Site point) {
             LinearizationGuess fewer_points = guess;
             fewer_points.passed_over.insert(point);
             return prove_modularly(&fewer_points);
           });
  }

  /// A proof has to be checked, so the exact pass is quicker unless it has twice the states. A
  /// screening can tell only if it had all the calls.
  bool are_histories_cheap(const FinishedPass& screening) {
    const Exploration& guessed = screening.exploration;
    if (screening.rules.bounds.calls < rules_.bounds.calls || guessed.end != End::passed ||
        guessed.generality.any_calls)
      return false;
    PassRules rules = rules_;
    rules.dead_cells = nullptr;
    const std::uint64_t states = guessed.states->size();
    return states > options_.small_problem_states / 4 &&
           explore_small(rules, rules.bounds.calls, {2 * states, &outcome_.statistics.states})
                   .end == End::passed;
  }

  static bool is_refuted(const FinishedPass& screening) {
    return screening.exploration.end == End::violated || screening.exploration.end == End::unproved;
  }

  PassRules rules_for(const LinearizationGuess& guess) const {
    PassRules rules = rules_;
    rules.keeps_history = false;
    rules.saturates = setup_.reductions.saturation;
    rules.guess = &guess;
    return rules;
  }

  FinishedPass screen(const LinearizationGuess& guess, int calls) {
    PassRules rules = rules_for(guess);
    rules.dead_cells = nullptr;
    Exploration exploration = explore_small(rules, calls, trial_hooks());
    return {std::move(exploration), rules};
  }

  FinishedPass follow(const LinearizationGuess& guess, const char* name) {
    outcome_.statistics.decided_by = name;
    find_dead_cells();
    PassRules rules = rules_for(guess);
    use_scalarset(rules);
    const Exploration exploration = explore(setup_, rules, solvers_, hooks(UINT64_MAX));
    if (exploration.end != End::passed) return {exploration, rules};
    if (!accept(check_invariant(setup_, rules, *exploration.states, solvers_)))
      return {{.end = End::unproved}, rules};
    pass(exploration.reached, exploration.generality);
    return {exploration, rules};
  }

  /// A pass that allows too much may call and return where no execution does, so that has to be
  /// known already.
  bool can_every_method_return() const {
    return reached_so_far_.returning.size() == setup_.offers.size();
  }

  bool prove_modularly(const LinearizationGuess* guess) {
    if (!can_every_method_return()) return false;
    outcome_.statistics.decided_by = "search: modular";
    // Views can race where no two threads do, which must not cost the other passes their movers.
    std::optional<Movers> movers = movers_;
    ViewRules rules{.guess = guess,
                    .calls = setup_.problem.bounds.calls,
                    .movers = movers ? &*movers : nullptr};
    for (const Unlinked unlinked : promising_fates(setup_, rules, solvers_, trial_hooks())) {
      rules.unlinked = unlinked;
      const auto closed = close_views(setup_, rules, solvers_, hooks(max_views));
      if (closed && accept(check_views(setup_, *closed, solvers_)))
        return pass({.called = reached_so_far_.called, .returning = reached_so_far_.returning},
                    {.any_calls = closed->any_calls, .any_threads = true});
    }
    return false;
  }

  /// A pass whose proof has a flaw has shown nothing, not even for fewer calls.
  bool accept(const ProofFlaw& flaw) {
    if (!flaw) return true;
    outcome_.calls_finished = -1;
    outcome_.internal_errors.push_back("the proof by " + outcome_.statistics.decided_by +
                                       " was set aside, because " + *flaw);
    return false;
  }

  bool pass(const Reached& reached, Generality generality) {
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
    return true;
  }

  void conclude(const FinishedPass& finished) {
    const Exploration& exploration = finished.exploration;
    if (exploration.end == End::too_large)
      throw Undecided(UnknownReason::limit, "the search has more states than it was allowed");
    if (exploration.end == End::specification_cut)
      throw Undecided(UnknownReason::specification_cut,
                      "a history has no explanation within the bounds on the specification's loops "
                      "and predicates; raise `unroll` or `depth`");
    if (exploration.end == End::passed) {
      pass(exploration.reached, exploration.generality);
      return;
    }
    outcome_.schedule = concretize(setup_, finished.rules, solvers_.front(), exploration.route);
    outcome_.kind = exploration.kind;
    outcome_.cut_loops = exploration.reached.cut_loops;
    outcome_.verdict = Verdict::violated;
  }

  static constexpr std::uint64_t trial_states = 10'000;
  static constexpr std::uint64_t max_views = 50'000'000;

  const Setup setup_;
  const EngineOptions& options_;
  Outcome& outcome_;
  std::deque<SolverCache> solvers_;
  std::optional<Movers> movers_;
  std::optional<DeadCells> dead_cells_;
  PassRules rules_;
  Reached reached_so_far_;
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
