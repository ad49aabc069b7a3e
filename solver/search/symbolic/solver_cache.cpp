#include "solver/search/symbolic/solver_cache.h"

#include "solver/search/symbolic/arithmetic.h"
#include "solver/search/symbolic/differences.h"
#include "solver/search/symbolic/orders.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

/// The facts that can bear on the condition. A free variable outside it is left out with its
/// disequalities, since it always has a value that satisfies them.
std::vector<Term> SolverCache::slice(const PathCondition& path_condition, Term condition) {
  TermList reached;
  const auto reach = [&](Term leaf) {
    // The layout ties all statics together, so one stands for them all.
    if (leaf.is_address()) leaf = Term::address(0);
    if (leaf != Term() && !llvm::is_contained(reached, leaf)) reached.push_back(leaf);
  };
  const auto is_reached = [&](Term leaf) {
    return llvm::is_contained(reached, leaf.is_address() ? Term::address(0) : leaf);
  };
  for_each_leaf(condition, reach);

  std::vector<Term> kept;
  TermList literals(path_condition.literals.begin(), path_condition.literals.end());
  llvm::SmallVector<Disequality> disequalities(path_condition.disequalities.begin(),
                                               path_condition.disequalities.end());
  for (std::size_t before = 0; before != reached.size();) {
    before = reached.size();
    llvm::erase_if(literals, [&](Term literal) {
      bool touches = false;
      for_each_leaf(literal, [&](Term leaf) { touches = touches || is_reached(leaf); });
      if (!touches) return false;
      for_each_leaf(literal, reach);
      kept.push_back(literal);
      return true;
    });
    llvm::erase_if(disequalities, [&](const Disequality& disequality) {
      const auto can_step_aside = [&](Term end) {
        return !is_reached(end) && path_condition.is_free(end);
      };
      if (!is_reached(disequality.variable) && !is_reached(disequality.other)) return false;
      if (can_step_aside(disequality.variable) || can_step_aside(disequality.other)) return false;
      reach(disequality.variable);
      reach(disequality.other);
      kept.push_back(as_condition(terms_, disequality));
      return true;
    });
  }
  for (const ValidRange& range : path_condition.valid_ranges)
    if (is_reached(range.variable)) kept.push_back(as_condition(terms_, range));
  return kept;
}

/// Adds the handling of so many conditions to the work of Z3, and reports now and then.
void SolverCache::measure(std::size_t conditions) {
  constexpr std::uint64_t cost_of_condition = 200;
  constexpr std::uint64_t least_reported = 10'000'000;
  if (!on_arithmetic_) return;
  meter_.spend(cost_of_condition * conditions);
  if (const std::uint64_t work = UINT64_MAX - meter_.left(); work >= least_reported) {
    meter_ = Allowance(UINT64_MAX);
    on_arithmetic_(work);
  }
}

bool SolverCache::ask_z3(std::span<const Term> conditions) {
  constexpr int splits_per_query = 500;
  profile_.note(conditions.back(), splits_per_query);
  return smt_.satisfiable(conditions);
}

std::optional<bool> SolverCache::decide_by_short_cuts(std::span<const Term> conditions) {
  if (const std::optional<bool> answer = small_domains_.decide(conditions)) return answer;
  if (has_small_model(terms_, conditions)) return true;
  const std::vector<Term> weaker = without_remainders(terms_, conditions);
  if (!weaker.empty() && !smt_.satisfiable(weaker)) return false;
  return std::nullopt;
}

bool SolverCache::is_possible(const PathCondition& path_condition, Term condition) {
  if (terms_.rewrites())
    if (const std::optional<bool> answer = decide_order(path_condition, condition)) return *answer;
  std::vector<Term> query =
      terms_.rewrites() ? slice(path_condition, condition) : path_condition.as_conditions(terms_);
  query.push_back(condition);
  measure(query.size());
  const Term whole = terms_.all_of(query);
  if (is_node_of(whole, Node::Kind::constant)) return whole.is_true();
  if (const auto known = answers_.find(whole); known != answers_.end()) return known->second;
  std::optional<bool> answer = terms_.rewrites() ? decide_differences(query) : std::nullopt;
  if (!answer && terms_.rewrites()) answer = decide_by_short_cuts(query);
  if (!answer) answer = ask_z3(query);
  answers_.emplace(whole, *answer);
  constexpr std::size_t cost_of_deciding = 10;
  measure(cost_of_deciding * query.size());
  return *answer;
}

} // namespace handoff::search
