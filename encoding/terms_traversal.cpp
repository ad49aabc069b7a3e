// Terms: walking and substitution.
#include "encoding/term_map.h"
#include "encoding/term_shape.h"

#include <llvm/ADT/SmallVector.h>

namespace handoff {
namespace {

/// Sharing can only cost time below such a node, so only these are remembered.
bool has_node_operand(const Node& node) {
  return std::ranges::any_of(node.operands, [](Term operand) { return operand.is_node(); }) &&
         node.kind != Node::Kind::negation;
}

void visit_leaves(Term term, const std::function<void(Term)>& visit, TermSet& seen) {
  if (term.is_based()) return visit(term.with_offset(0));
  if (!term.is_node()) return;
  const Node& node = term.node();
  if (node.kind == Node::Kind::variable) return visit(term);
  if (has_node_operand(node) && !seen.insert(term).second) return;
  for (const Term operand : node.operands) visit_leaves(operand, visit, seen);
}

} // namespace

void for_each_leaf_of_shared(Term term, const std::function<void(Term)>& visit) {
  TermSet seen;
  visit_leaves(term, visit, seen);
}

Term Terms::rebuild(const Node& node, std::span<const Term> operands) {
  switch (node.kind) {
  case Node::Kind::constant:
  case Node::Kind::variable: return Term(&node);
  case Node::Kind::operation:
    if (node.op == Op::equal) return equal(operands[0], operands[1]);
    if (node.op == Op::less) return less(operands[0], operands[1]);
    if (node.op == Op::uless) return unsigned_less(operands[0], operands[1]);
    return apply(node.op, operands[0], operands[1]);
  case Node::Kind::negation: return negate(operands[0]);
  case Node::Kind::conjunction:
  case Node::Kind::disjunction: return junction(node.kind, operands);
  case Node::Kind::ite: return ite(operands[0], operands[1], operands[2]);
  case Node::Kind::same: return equal(operands[0], operands[1]);
  case Node::Kind::before: return less(operands[0], operands[1]);
  case Node::Kind::sum: return sum(operands);
  case Node::Kind::select: return select(operands[0], operands[1]);
  case Node::Kind::store: return store(operands[0], operands[1], operands[2]);
  case Node::Kind::filled: return filled(operands[0]);
  case Node::Kind::exists: return exists(operands.first(operands.size() - 1), operands.back());
  }
  __builtin_unreachable();
}

Term Terms::substitute(Term term, const std::function<Term(Term)>& replacement) {
  TermMap<Term> done;
  const auto walk = [&](const auto& self, Term part) -> Term {
    if (part.is_based()) return plus(replacement(part.with_offset(0)), part.offset());
    if (!part.is_node()) return part;
    const Node& node = part.node();
    if (node.kind == Node::Kind::variable) return replacement(part);
    if (const auto found = done.find(part); found != done.end()) return found->second;

    llvm::SmallVector<Term> operands(node.operands.begin(), node.operands.end());
    if (node.kind == Node::Kind::exists) {
      const auto bound = node.operands.first(node.operands.size() - 1);
      operands.back() = substitute(operands.back(), [&](Term leaf) {
        return std::ranges::find(bound, leaf) == bound.end() ? replacement(leaf) : leaf;
      });
    } else {
      for (Term& operand : operands) operand = self(self, operand);
    }
    const Term result =
        std::ranges::equal(operands, node.operands) ? part : rebuild(node, operands);
    if (has_node_operand(node)) done.try_emplace(part, result);
    return result;
  };
  return walk(walk, term);
}

} // namespace handoff
