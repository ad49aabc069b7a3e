// The search engine's entry point: which passes run, and in what order.
//
// A small problem is settled by the exact pass at once. A larger one is first offered to the passes
// that can only prove, and comes back to the exact pass if they fail.
#include "solver/search/concretize.h"
#include "solver/search/modular.h"

namespace handoff::search {
namespace {

using End = Exploration::End;

class Strategy {
public:
  Strategy(const Problem& problem, const EngineOptions& options, const Budget& budget,
           Outcome& outcome)
      : setup_(problem, options.reductions), options_(options), outcome_(outcome) {
    for (int job = 0; job < std::max(options.jobs, 1); ++job)
      oracles_.emplace_back(setup_.terms, budget, options.dump);
    rules_ = {.bounds = problem.bounds,
              .keeps_history = setup_.specification.has_value(),
              .counts_linked_calls = options.count_linked_calls};
    rules_.saturates = !rules_.keeps_history && may_saturate();
    // A client is not divided: every shard checks all of it.
    if (problem.offers != nullptr) rules_.shard = options.shard;
  }

  ~Strategy() {
    for (Oracle& oracle : oracles_) {
      outcome_.statistics.solver_queries += oracle.smt().usage().queries;
      outcome_.statistics.solver_seconds += oracle.smt().usage().seconds;
    }
  }
  Strategy(const Strategy&) = delete;
  Strategy& operator=(const Strategy&) = delete;

  void run() {
    const bool can_guess = setup_.specification && setup_.reductions.witness;
    const bool can_split = suits_modular_pass(setup_) && !options_.count_linked_calls;
    const bool has_shortcut = setup_.specification ? can_guess : can_split;
    Exploration exact = explore_exactly(has_shortcut ? options_.small_problem_states : UINT64_MAX);
    if (exact.end == End::too_large) {
      small_coverage_ = exact.coverage;
      if (can_guess ? prove_with_witness(can_split) : prove_modularly(nullptr)) return;
      exact = explore_exactly(UINT64_MAX);
    }
    conclude(exact);
  }

private:
  ExplorerHooks hooks(std::uint64_t max_states) {
    return {max_states, &outcome_.statistics.states, [this](int calls) {
              if (calls <= outcome_.calls_finished) return;
              outcome_.calls_finished = calls;
              if (options_.on_progress) options_.on_progress(calls);
            }};
  }

  /// For a run at other bounds, which says nothing about progress.
  ExplorerHooks trial_hooks() { return {trial_states, &outcome_.statistics.states}; }

  Exploration explore_exactly(std::uint64_t max_states) {
    outcome_.statistics.decided_by = "search: exact";
    return explore(setup_, rules_, oracles_, hooks(max_states));
  }

  bool may_saturate() const { return setup_.reductions.subsumption; }

  /// The guesses go first, because one run is far cheaper to keep than several.
  bool prove_with_witness(bool can_split) {
    using Effect = WitnessPlan::Effect;
    static constexpr std::array guesses{WitnessPlan{Effect::at_first_write},
                                        WitnessPlan{Effect::at_return},
                                        WitnessPlan{Effect::at_first_write, true}};
    for (const WitnessPlan& plan : guesses) {
      const Exploration screening = screen(plan);
      if (screening.end == End::violated) return false;
      if (screening.end == End::unproved) continue;
      small_coverage_.merge(screening.coverage);
      if (can_split && prove_modularly(&plan)) return true;
      const End end = follow(plan, "search: witness");
      if (end != End::unproved) return end == End::passed;
    }
    return follow({Effect::any_time}, "search: all orders") == End::passed;
  }

  PassRules rules_for(const WitnessPlan& plan) const {
    PassRules rules = rules_;
    rules.keeps_history = false;
    rules.saturates = may_saturate();
    rules.plan = &plan;
    return rules;
  }

  Exploration screen(const WitnessPlan& plan) {
    PassRules rules = rules_for(plan);
    rules.shard = {};
    rules.bounds.threads = std::min(rules.bounds.threads, 2);
    rules.bounds.calls = std::min(rules.bounds.calls, 4);
    return explore(setup_, rules, oracles_, trial_hooks());
  }

  End follow(const WitnessPlan& plan, const char* name) {
    outcome_.statistics.decided_by = name;
    PassRules rules = rules_for(plan);
    const Exploration exploration = explore(setup_, rules, oracles_, hooks(UINT64_MAX));
    if (exploration.end == End::passed) pass(exploration.coverage);
    return exploration.end;
  }

  /// Views may call and return where no execution does, so that has to be known already.
  bool prove_modularly(const WitnessPlan* plan) {
    if (small_coverage_.returning.size() < setup_.offers.size()) return false;
    outcome_.statistics.decided_by = "search: modular";
    const int calls = setup_.problem.bounds.calls;
    Oracle& oracle = oracles_.front();
    return search::prove_modularly(setup_, plan, std::min(calls, 3), oracle, trial_hooks()) &&
           search::prove_modularly(setup_, plan, calls, oracle, hooks(max_views)) &&
           pass({.called = small_coverage_.called, .returning = small_coverage_.returning});
  }

  bool pass(const Coverage& coverage) {
    const auto name_of = [&](int routine) {
      return setup_.subject.routines[routine].routine->name;
    };
    outcome_.verdict = Verdict::verified;
    outcome_.calls_finished = setup_.problem.bounds.calls;
    outcome_.cut_loops = coverage.cut_loops;
    outcome_.depth_cut = coverage.depth_cut;
    outcome_.most_linked_calls = coverage.most_linked_calls;
    for (const int routine : coverage.called) outcome_.called.insert(name_of(routine));
    for (const int routine : coverage.returning) outcome_.returning.insert(name_of(routine));
    return true;
  }

  void conclude(const Exploration& exploration) {
    if (exploration.end == End::specification_cut)
      throw Undecided(UnknownReason::specification_cut,
                      "a history has no explanation within the bounds on the specification's loops "
                      "and predicates; raise `unroll` or `depth`");
    if (exploration.end == End::passed) {
      pass(exploration.coverage);
      return;
    }
    outcome_.schedule = concretize(setup_, rules_, oracles_.front(), exploration.route);
    outcome_.kind = exploration.kind;
    outcome_.cut_loops = exploration.coverage.cut_loops;
    outcome_.verdict = Verdict::violated;
  }

  static constexpr std::uint64_t trial_states = 10'000;
  static constexpr std::uint64_t max_views = 50'000'000;

  const Setup setup_;
  const EngineOptions& options_;
  Outcome& outcome_;
  std::deque<Oracle> oracles_;
  PassRules rules_;
  Coverage small_coverage_;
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
