#include "passes.h"

#include "embedding.h"

#include "solver/search/passes/modular.h"
#include "solver/search/passes/proof_check.h"

namespace handoff::search {
namespace {

using Effect = LinearizationGuess::Effect;

constexpr std::uint64_t max_pass_states = 200'000;

struct Pass {
  const char* name;
  bool is_modular;
  LinearizationGuess guess;
};

const std::array passes{Pass{"modular", true, {Effect::at_first_write}},
                        Pass{"modular-at-return", true, {Effect::at_return}},
                        Pass{"modular-observing", true, {Effect::at_first_write, true}},
                        Pass{"witness", false, {Effect::at_first_write}},
                        Pass{"witness-at-return", false, {Effect::at_return}},
                        Pass{"witness-observing", false, {Effect::at_first_write, true}},
                        Pass{"all-orders", false, {Effect::any_time}}};

/// Runs a pass as it is made.
class PassRun {
public:
  PassRun(const Setup& setup, const Pass& pass, const Budget& budget)
      : setup_(setup), rules_{.bounds = setup.problem.bounds,
                              .guess = &pass.guess,
                              .saturates = true} {
    SolverCache& solver = solvers_.emplace_back(setup.terms, budget, nullptr);
    const ExplorerHooks hooks{max_pass_states};
    // Without a specification there is nothing to guess, so one modular pass stands for all.
    if (!setup.specification && &pass != &passes.front()) return;
    if (!pass.is_modular) {
      exploration_ = explore(setup, rules_, solvers_, hooks);
      has_set_ = exploration_.end == Exploration::End::passed;
    } else if (setup.reductions.modular) {
      space_.emplace(setup, setup.specification ? &pass.guess : nullptr, rules_.bounds.calls);
      const auto views = close_views(setup, *space_, solver, hooks);
      has_set_ = views.has_value();
      if (views) views_ = *views;
    }
  }

  bool has_set() const { return has_set_; }
  const Reached& reached() const { return exploration_.reached; }

  ProofFlaw check() {
    return space_ ? check_views(setup_, *space_, views_, solvers_.front())
                  : check_invariant(setup_, rules_, *exploration_.states, solvers_);
  }

  /// A view is put together as a state with at most one thread.
  std::vector<State> members() {
    std::vector<State> members;
    State local;
    for (const View view : views_) {
      State& member = members.emplace_back();
      space_->unpack_shared(view.shared, member);
      space_->unpack_local(view.local, local);
      member.path_condition = local.path_condition;
      member.threads = local.threads;
      member.store.cells.append(local.store.cells);
    }
    const Worker worker(setup_, rules_, solvers_.front());
    for (int index = 0; !space_ && index < int(exploration_.states->size()); ++index)
      worker.packer.unpack((*exploration_.states)[index], members.emplace_back());
    return members;
  }

private:
  const Setup& setup_;
  PassRules rules_;
  std::deque<SolverCache> solvers_;
  Exploration exploration_;
  std::optional<ViewSpace> space_;
  std::vector<View> views_;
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
  if (!pass.is_modular) return has_member_for(state);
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
    if (!run.has_set() || !run.reached().cut_loops.empty()) continue;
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
