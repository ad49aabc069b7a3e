#include "weak_passes.h"

#include "solver/search/explore/explorer.h"

namespace handoff::differential {
namespace {

Outcome prove_with_views(const Problem& problem, bool orders_seq_cst, const Budget& budget) try {
  if (problem.memory_model != MemoryModel::c11) return {.reason = UnknownReason::not_applicable};
  const search::Setup setup(problem, {});
  std::deque<search::SolverCache> solvers;
  solvers.emplace_back(setup.terms, budget, nullptr);
  search::PassRules rules{.bounds = problem.bounds,
                          .keeps_history = setup.specification.has_value()};
  rules.weak = search::WeakRules{.orders_seq_cst = orders_seq_cst};
  const search::Exploration exploration = search::explore(setup, rules, solvers, {});
  if (exploration.end != search::Exploration::End::passed)
    return {.reason = UnknownReason::not_applicable};
  return {.verdict = Verdict::verified,
          .cut_loops = exploration.reached.cut_loops,
          .depth_cut = exploration.reached.depth_cut};
} catch (...) {
  const Undecided failure = current_failure();
  return {.reason = failure.reason, .detail = failure.what()};
}

} // namespace

std::vector<Decider> view_deciders() {
  const auto decider = [](const char* name, bool orders_seq_cst) {
    return Decider{.name = name,
                   .engine =
                       [=](const Problem& problem, const EngineOptions&, const Budget& budget) {
                         return prove_with_views(problem, orders_seq_cst, budget);
                       },
                   .only_proves = true};
  };
  return {decider("views", false), decider("views-seq-cst", true)};
}

} // namespace handoff::differential
