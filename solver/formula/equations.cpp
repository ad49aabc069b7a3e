#include "solver/formula/equations.h"

#include "encoding/term_shape.h"

namespace handoff::formula {
namespace {

/// The value of `variable` at which `side`, the only one to hold it, equals `target`.
std::optional<Term> isolate(Terms& terms, Term variable, Term side, Term target) {
  const auto [base, offset] = as_sum(side);
  target = terms.apply(Op::sub, target, terms.word(offset));
  if (base == variable) return target;
  if (!is_node_of(base, Node::Kind::operation)) return std::nullopt;
  const bool is_left = occurs_in(operand_of(base, 0), variable);
  const Term inner = operand_of(base, is_left ? 0 : 1);
  const Term other = operand_of(base, is_left ? 1 : 0);
  if (occurs_in(other, variable)) return std::nullopt;
  switch (base.node().op) {
  case Op::add: return isolate(terms, variable, inner, terms.apply(Op::sub, target, other));
  case Op::bit_xor: return isolate(terms, variable, inner, terms.apply(Op::bit_xor, target, other));
  case Op::sub:
    return isolate(terms, variable, inner, terms.apply(is_left ? Op::add : Op::sub, other, target));
  default: return std::nullopt;
  }
}

} // namespace

bool occurs_in(Term term, Term variable) {
  bool found = false;
  for_each_leaf(term, [&](Term leaf) { found |= leaf == variable; });
  return found;
}

std::optional<Term> solve_equation(Terms& terms, Term left, Term right, Term variable) {
  const bool is_left = occurs_in(left, variable);
  if (is_left == occurs_in(right, variable)) return std::nullopt;
  return isolate(terms, variable, is_left ? left : right, is_left ? right : left);
}

} // namespace handoff::formula
