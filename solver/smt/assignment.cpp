#include "solver/smt/assignment.h"

#include "encoding/term_shape.h"
#include "solver/smt/layout.h"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

namespace handoff::z3 {
namespace {

/// Differs from variable to variable. A whole word is a transferable address with room around it.
Word value_apart(Term variable) {
  constexpr int spacing_bits = 20;
  const Domain domain = variable.domain();
  const Word number = Word(variable.index()) + 1;
  if (width_of(domain) == 64) return number << spacing_bits;
  return apply(is_signed(domain) ? Op::sign_extend : Op::zero_extend, number, width_of(domain));
}

/// Of words at known distances, the one that ranks highest decides where all of them lie.
std::pair<int, Word> rank_of(Term base) {
  if (!base.is_variable()) return {base.is_address() ? 1 : 2, 0};
  return {-width_of(base.domain()), alignment_of(base.domain())};
}

/// Union-find in which each word knows its distance from its parent.
class Distances {
public:
  Sum from_root(Sum word) const {
    for (auto up = parents_.find(word.base); up != parents_.end(); up = parents_.find(word.base))
      word = {up->second.base, apply(Op::add, word.offset, up->second.offset)};
    return word;
  }

  void equate(Sum left, Sum right) {
    left = from_root(left);
    right = from_root(right);
    if (rank_of(left.base) > rank_of(right.base)) std::swap(left, right);
    if (left.base == right.base || !left.base.is_variable()) return;
    parents_[left.base] = {right.base, apply(Op::sub, right.offset, left.offset)};
    placed.push_back(left.base);
  }

  std::vector<Term> placed; ///< The variables that have a parent.

private:
  TermMap<Sum> parents_;
};

/// A value that meets conditions such as `x < 100` and `x % 3 == 1`, if one of a few does.
Word value_meeting(Terms& terms, Term variable, std::span<const Literal> conditions,
                   std::set<Word>& taken) {
  constexpr Word tries = 24;
  const auto meets_all = [&](Word value) {
    return std::ranges::all_of(conditions, [&](const Literal& literal) {
      const auto with_value = [&](Term leaf) {
        return leaf == variable ? terms.word(value) : leaf;
      };
      return terms.substitute(literal.atom, with_value) != Term::truth(!literal.is_true);
    });
  };
  for (const Word first : {value_apart(variable), Word{0}})
    for (Word value = first; value < first + tries; ++value)
      if (contains(variable.domain(), value) && meets_all(value) && taken.insert(value).second)
        return value;
  return value_apart(variable);
}

} // namespace

Assignment::Assignment(Terms& terms, std::span<const Literal> literals)
    : layout_(terms.statics().size()) {
  complete_layout(terms.statics(), layout_);
  for (const auto [atom, is_true] : literals)
    if (is_node_of(atom, Node::Kind::variable)) values_[atom] = is_true ? 1 : 0;
  assign_words(terms, literals);
  assign_clocks(literals);
}

void Assignment::assign_words(Terms& terms, std::span<const Literal> literals) {
  Distances distances;
  for (const auto [atom, is_true] : literals) {
    if (!is_true || !is_operation(atom, Op::equal)) continue;
    const Sum left = as_sum(operand_of(atom, 0));
    const Sum right = as_sum(operand_of(atom, 1));
    if (!left.base.is_node() && !right.base.is_node()) distances.equate(left, right);
  }

  std::map<std::uint64_t, std::vector<Literal>> conditions_on; // By the bits of a root.
  for (const auto [atom, is_true] : literals) {
    const auto variable =
        is_node_of(atom, Node::Kind::operation) ? only_variable_in(atom) : std::nullopt;
    if (!variable) continue;
    const auto [root, offset] = distances.from_root({*variable, 0});
    const Term on_root = terms.plus(root, offset);
    const auto with_root = [&](Term leaf) { return leaf == *variable ? on_root : leaf; };
    if (root.is_variable())
      conditions_on[root.bits()].push_back({terms.substitute(atom, with_root), is_true});
  }
  std::set<Word> taken;
  for (const auto& [bits, conditions] : conditions_on)
    values_[Term::from_bits(bits)] = value_meeting(terms, Term::from_bits(bits), conditions, taken);

  std::vector<std::pair<Term, Term>> ascents;
  for (const auto [atom, is_true] : literals)
    if (is_true && is_operation(atom, Op::less)) {
      const Term low = distances.from_root(as_sum(operand_of(atom, 0))).base;
      const Term high = distances.from_root(as_sum(operand_of(atom, 1))).base;
      if (low.is_variable() && high.is_variable()) ascents.emplace_back(low, high);
    }
  sort_values(ascents);

  for (const Term variable : distances.placed) {
    const auto [root, offset] = distances.from_root({variable, 0});
    const Word word = apply(Op::add, value(root), offset);
    values_[variable] = word;
    is_within_domains_ &= contains(variable.domain(), word);
  }
}

/// Swaps the values of variables until the first of each pair has the smaller one, if they can.
void Assignment::sort_values(std::span<const std::pair<Term, Term>> ascents) {
  for (std::size_t round = 0; round < ascents.size(); ++round)
    for (const auto& [low, high] : ascents) {
      const Word first = value(low);
      const Word second = value(high);
      if (first <= second || low.domain() != high.domain()) continue;
      values_[low] = second;
      values_[high] = first;
    }
}

/// Longest paths, by Bellman and Ford. If the literals have a cycle, some of them stay false.
void Assignment::assign_clocks(std::span<const Literal> literals) {
  std::vector<Literal> comparisons;
  for (const Literal& literal : literals)
    if (is_node_of(literal.atom, Node::Kind::before)) {
      comparisons.push_back(literal);
      for (const Term clock : literal.atom.node().operands) values_[clock] = 0;
    }
  bool moved = true;
  for (std::size_t round = 0; moved && round <= comparisons.size(); ++round) {
    moved = false;
    for (const auto [atom, is_true] : comparisons) {
      const Word earliest = values_[operand_of(atom, is_true ? 0 : 1)] + (is_true ? 1 : 0);
      Word& later = values_[operand_of(atom, is_true ? 1 : 0)];
      moved |= later < earliest;
      later = std::max(later, earliest);
    }
  }
}

Word Assignment::value(Term term) const {
  if (term.is_address()) return apply(Op::add, layout_[term.index()], term.offset());
  if (term.is_variable()) {
    const auto found = values_.find(term.with_offset(0));
    return apply(Op::add, found == values_.end() ? value_apart(term) : found->second,
                 term.offset());
  }
  if (!term.is_node()) return term.value().value();
  if (const auto found = values_.find(term); found != values_.end()) return found->second;
  const Word result = compute(term.node());
  return values_[term] = result;
}

Word Assignment::compute(const Node& node) const {
  const auto operand = [&](std::size_t position) { return value(node.operands[position]); };
  const auto is_true = [&](Term condition) { return value(condition) != 0; };
  switch (node.kind) {
  case Node::Kind::constant: return node.value;
  case Node::Kind::variable: return 0;
  case Node::Kind::operation: return apply(node.op, operand(0), operand(1));
  case Node::Kind::negation: return Word(operand(0) == 0);
  case Node::Kind::conjunction: return Word(std::ranges::all_of(node.operands, is_true));
  case Node::Kind::disjunction: return Word(std::ranges::any_of(node.operands, is_true));
  case Node::Kind::ite: return operand(operand(0) != 0 ? 1 : 2);
  case Node::Kind::same: return Word(operand(0) == operand(1));
  case Node::Kind::before: return Word(operand(0) < operand(1));
  default: throw std::logic_error("only Z3 evaluates arrays, shares and quantifiers");
  }
}

} // namespace handoff::z3
