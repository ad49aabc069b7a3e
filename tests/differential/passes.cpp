#include "passes.h"

#include "embedding.h"

#include "solver/search/passes/modular.h"
#include "solver/search/passes/proof_check.h"
#include "solver/search/passes/view_parts.h"

namespace handoff::search {
namespace {

using Effect = LinearizationGuess::Effect;

constexpr std::uint64_t max_pass_states = 200'000;

struct Pass {
  enum class Kind : std::uint8_t { states, lazy_states, views, views_that_keep_blocks };

  const char* name;
  Kind kind;
  LinearizationGuess guess;
  bool has_movers = false;
  bool has_scalarset = false; ///< Then it also forgets dead cells.

  bool is_modular() const { return kind == Kind::views || kind == Kind::views_that_keep_blocks; }
};

using Kind = Pass::Kind;

const std::array passes{
    Pass{"modular", Kind::views, {Effect::at_first_write}},
    Pass{"modular-at-return", Kind::views, {Effect::at_return}},
    Pass{"modular-observing", Kind::views, {Effect::at_first_write, true}},
    Pass{"modular-kept", Kind::views_that_keep_blocks, {Effect::at_first_write}},
    Pass{"modular-kept-observing", Kind::views_that_keep_blocks, {Effect::at_first_write, true}},
    Pass{"modular-movers", Kind::views, {Effect::at_first_write}, true},
    Pass{"modular-kept-movers", Kind::views_that_keep_blocks, {Effect::at_first_write}, true},
    Pass{"modular-observing-others", Kind::views, {Effect::at_first_write, false, true}, true},
    Pass{"witness", Kind::states, {Effect::at_first_write}},
    Pass{"witness-at-return", Kind::lazy_states, {Effect::at_return}},
    Pass{"witness-observing", Kind::lazy_states, {Effect::at_first_write, true}},
    Pass{"witness-observing-others", Kind::lazy_states, {Effect::at_first_write, false, true}},
    Pass{"witness-pairing", Kind::lazy_states, {Effect::at_return, false, true, true}},
    Pass{"witness-by-name", Kind::lazy_states, {Effect::at_first_write, false, true}, true, true},
    Pass{"all-orders-by-name", Kind::states, {Effect::any_time}, false, true},
    Pass{"all-orders", Kind::states, {Effect::any_time}},
    Pass{"all-orders-lazy", Kind::lazy_states, {Effect::any_time}}};

/// Runs a pass as it is made.
class PassRun {
public:
  PassRun(const Setup& setup, const Pass& pass, const Budget& budget)
      : setup_(setup), rules_{.bounds = setup.problem.bounds,
                              .guess = &pass.guess,
                              .saturates = true,
                              .forgets_orders = true} {
    rules_.reads_lazily = pass.kind == Kind::lazy_states && setup.reductions.lazy_reads;
    solvers_.emplace_back(setup.terms, budget, nullptr);
    const ExplorerHooks hooks{max_pass_states};
    // Without a specification there is nothing to guess, so one guess stands for all.
    if (!setup.specification &&
        (!pass.is_modular() || pass.guess.observes || pass.guess.observes_others ||
         pass.guess.effect != Effect::at_first_write))
      return;
    if (pass.has_movers) rules_.movers = &movers_.emplace(setup.subject);
    const std::vector<Unlinked> fates = fates_of_unlinked_blocks(setup);
    if (pass.has_scalarset) {
      if (setup.reductions.scalarset && rules_.bounds.threads > 1)
        rules_.scalarset.emplace(setup.subject, rules_.bounds.threads, true);
      rules_.dead_cells = &dead_cells_.emplace(setup.subject);
      // With a call fewer, so that some guesses turn out wrong only later.
      PassRules trial = rules_;
      --trial.bounds.calls;
      dead_cells_->learn(explore(setup, trial, solvers_, hooks).reached.dead_cells);
    }
    if (!pass.is_modular()) {
      exploration_ = explore(setup, rules_, solvers_, hooks);
      has_set_ = exploration_.end == Exploration::End::passed;
    } else if (setup.reductions.modular &&
               (pass.kind == Kind::views || fates.back() == Unlinked::kept)) {
      auto closed =
          close_views(setup,
                      {setup.specification ? &pass.guess : nullptr, rules_.bounds.calls,
                       pass.kind == Kind::views ? fates.front() : fates.back(), rules_.movers},
                      solvers_, hooks);
      has_set_ = closed.has_value();
      if (closed) views_ = std::move(*closed);
    }
  }

  bool has_set() const { return has_set_; }
  /// Movers and lazy reads leave states out, and so does a view that owns what others still point
  /// to.
  bool stops_wherever_threads_do() const {
    return !movers_ && !dead_cells_ &&
           (views_.space ? views_.space->unlinked() != Unlinked::taken : !rules_.reads_lazily);
  }
  const Reached& reached() const { return exploration_.reached; }

  ProofFlaw check() {
    return views_.space ? check_views(setup_, views_, solvers_)
                        : check_invariant(setup_, rules_, *exploration_.states, solvers_);
  }

  /// A view is put together as a state with at most one thread.
  std::vector<State> members() {
    std::vector<State> members;
    for (const View view : views_.views) {
      ViewParts(setup_, *views_.space).compose(view, members.emplace_back());
      members.back().calls = view.calls;
    }
    const Worker worker(setup_, rules_, solvers_.front());
    for (int index = 0; !views_.space && index < int(exploration_.states->size()); ++index)
      worker.packer.unpack((*exploration_.states)[index], members.emplace_back());
    return members;
  }

private:
  const Setup& setup_;
  PassRules rules_;
  std::deque<SolverCache> solvers_;
  Exploration exploration_;
  std::optional<Movers> movers_;
  std::optional<DeadCells> dead_cells_;
  ClosedViews views_;
  bool has_set_ = false;
};

Outcome decide_by(const Pass& pass, const Problem& problem, const Budget& budget) try {
  if (problem.memory_model != MemoryModel::sc) return {.reason = UnknownReason::not_applicable};
  const Setup setup(problem, {});
  PassRun run(setup, pass, budget);
  if (!run.has_set()) return {.reason = UnknownReason::not_applicable};
  Outcome outcome{.verdict = Verdict::verified,
                  .cut_loops = run.reached().cut_loops,
                  .depth_cut = run.reached().depth_cut};
  if (const ProofFlaw flaw = run.check()) outcome.internal_errors.push_back(*flaw);
  return outcome;
} catch (...) {
  const Undecided failure = current_failure();
  return {.reason = failure.reason, .detail = failure.what()};
}

std::vector<State> exact_states(const Setup& setup, SolverCache& solver) {
  std::deque<SolverCache> solvers;
  solvers.emplace_back(setup.terms, solver.budget(), nullptr);
  PassRules rules{.bounds = setup.problem.bounds, .keeps_history = setup.specification.has_value()};
  std::vector<State> states;
  explore(setup, rules, solvers, {.on_state = [&](const State& state, llvm::function_ref<Route()>) {
            states.push_back(state);
          }});
  return states;
}

/// Each thread of the state must be in a view, and the state itself among the members of any other
/// pass. How a thread came to be stuck depends on where its transactions end, so a view need not
/// have one that is.
bool is_covered(const Pass& pass, const std::vector<State>& members, const State& state,
                SolverCache& solver) {
  const auto has_member_for = [&](const State& part) {
    return std::ranges::any_of(members, [&](const State& member) {
      return member.calls <= state.calls && differential::embeds(member, part, solver);
    });
  };
  if (!pass.is_modular()) return has_member_for(state);
  return std::ranges::all_of(state.threads, [&](const Thread& thread) {
    State part = state;
    part.threads = {thread};
    return thread.at == Thread::stuck || has_member_for(part);
  });
}

} // namespace
} // namespace handoff::search

namespace handoff::differential {

std::vector<Decider> pass_deciders() {
  using namespace search;
  std::vector<Decider> deciders;
  deciders.reserve(passes.size());
  for (const Pass& pass : passes)
    deciders.push_back(
        {.name = pass.name,
         .engine = [&pass](const Problem& problem, const EngineOptions&,
                           const Budget& budget) { return decide_by(pass, problem, budget); },
         .only_proves = true});
  return deciders;
}

CoverageOfExactStates compare_with_exact_states(const Problem& problem, const Budget& budget) {
  using namespace search;
  const Setup setup(problem, {});
  SolverCache solver(setup.terms, budget, nullptr);
  const std::vector<State> states = exact_states(setup, solver);
  CoverageOfExactStates coverage;
  for (const Pass& pass : passes) {
    PassRun run(setup, pass, budget);
    if (!run.has_set() || !run.stops_wherever_threads_do() || !run.reached().cut_loops.empty())
      continue;
    ++coverage.proofs;
    const std::vector<State> members = run.members();
    for (const State& state : states) {
      ++coverage.states;
      coverage.uncovered += int(!is_covered(pass, members, state, solver));
    }
  }
  return coverage;
}

} // namespace handoff::differential
