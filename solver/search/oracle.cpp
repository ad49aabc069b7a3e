#include "solver/search/oracle.h"

#include "solver/search/differences.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

/// The facts that can bear on the condition. A free variable outside it is left out with its gaps,
/// since it can always step aside.
std::vector<Term> Oracle::slice(const Facts& facts, Term condition) {
  TermList reached;
  const auto reach = [&](Term leaf) {
    // The layout ties all statics together, so one stands for them all.
    if (leaf.is_address()) leaf = Term::address(0);
    if (leaf != Term() && !llvm::is_contained(reached, leaf)) reached.push_back(leaf);
  };
  const auto is_reached = [&](Term leaf) {
    return llvm::is_contained(reached, leaf.is_address() ? Term::address(0) : leaf);
  };
  for_each_base(condition, reach);

  std::vector<Term> kept;
  TermList literals(facts.literals.begin(), facts.literals.end());
  llvm::SmallVector<Gap> gaps(facts.gaps.begin(), facts.gaps.end());
  for (std::size_t before = 0; before != reached.size();) {
    before = reached.size();
    llvm::erase_if(literals, [&](Term literal) {
      bool touches = false;
      for_each_base(literal, [&](Term leaf) { touches = touches || is_reached(leaf); });
      if (!touches) return false;
      for_each_base(literal, reach);
      kept.push_back(literal);
      return true;
    });
    llvm::erase_if(gaps, [&](const Gap& gap) {
      const auto can_step_aside = [&](Term end) { return !is_reached(end) && facts.is_free(end); };
      if (!is_reached(gap.variable) && !is_reached(gap.other)) return false;
      if (can_step_aside(gap.variable) || can_step_aside(gap.other)) return false;
      reach(gap.variable);
      reach(gap.other);
      kept.push_back(as_condition(terms_, gap));
      return true;
    });
  }
  for (const Extent& extent : facts.extents)
    if (is_reached(extent.variable)) kept.push_back(as_condition(terms_, extent));
  return kept;
}

bool Oracle::is_possible(const Facts& facts, Term condition) {
  std::vector<Term> query =
      terms_.rewrites() ? slice(facts, condition) : facts.as_conditions(terms_);
  query.push_back(condition);
  const Term whole = terms_.all_of(query);
  if (is_node_of(whole, Node::Kind::constant)) return whole.is_true();
  if (const auto known = answers_.find(whole); known != answers_.end()) return known->second;
  std::optional<bool> answer = terms_.rewrites() ? decide_differences(query) : std::nullopt;
  if (!answer) answer = smt_.satisfiable(query);
  answers_.emplace(whole, *answer);
  return *answer;
}

} // namespace handoff::search
