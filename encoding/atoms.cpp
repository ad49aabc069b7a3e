#include "encoding/atoms.h"

#include "encoding/term_shape.h"

#include <llvm/ADT/SmallVector.h>

namespace handoff {
namespace {

Term reconnect(Terms& terms, Node::Kind kind, std::span<const Term> parts) {
  switch (kind) {
  case Node::Kind::negation: return terms.negate(parts[0]);
  case Node::Kind::conjunction: return terms.all_of(parts);
  case Node::Kind::disjunction: return terms.any_of(parts);
  case Node::Kind::ite: return terms.ite(parts[0], parts[1], parts[2]);
  default: return terms.equal(parts[0], parts[1]);
  }
}

/// What a condition asserts outright.
struct Literals {
  TermMap<bool> truths;
  TermMap<Term> constants;

  void add(Term condition, bool truth) {
    if (!truths.try_emplace(condition, truth).second) return;
    const Node& node = condition.node();
    if (node.kind == Node::Kind::negation) add(node.operands[0], !truth);
    if (node.kind == (truth ? Node::Kind::conjunction : Node::Kind::disjunction))
      for (const Term part : node.operands) add(part, truth);
    if (truth && is_operation(condition, Op::equal) && node.operands[1].value())
      constants.try_emplace(node.operands[0], node.operands[1]);
  }
};

} // namespace

bool is_connective(const Node& node) {
  return !node.operands.empty() && node.operands[0].sort() == Sort::boolean &&
         node.kind != Node::Kind::exists;
}

Term replace_atoms(Terms& terms, Term condition, const std::function<Term(Term)>& replace,
                   TermMap<Term>& done) {
  const Node& node = condition.node();
  if (node.kind == Node::Kind::constant) return condition;
  if (const auto found = done.find(condition); found != done.end()) return found->second;
  if (!is_connective(node)) return done[condition] = replace(condition);
  llvm::SmallVector<Term> parts;
  for (const Term part : node.operands) parts.push_back(replace_atoms(terms, part, replace, done));
  const bool is_unchanged = std::ranges::equal(parts, node.operands);
  return done[condition] = is_unchanged ? condition : reconnect(terms, node.kind, parts);
}

Term replace_atoms(Terms& terms, Term condition, const std::function<Term(Term)>& replace) {
  TermMap<Term> done;
  return replace_atoms(terms, condition, replace, done);
}

std::optional<Term> only_variable_in(Term term) {
  std::optional<Term> only;
  bool is_alone = true;
  for_each_leaf(term, [&](Term leaf) {
    if (leaf.is_address()) return;
    is_alone = is_alone && leaf.is_variable() && only.value_or(leaf) == leaf;
    only = leaf;
  });
  return is_alone ? only : std::nullopt;
}

bool is_plainly_false(Terms& terms, Term condition) {
  Literals literals;
  literals.add(condition, true);
  const auto known = [&](Term word) {
    const auto constant = literals.constants.find(word);
    return constant == literals.constants.end() ? word : constant->second;
  };
  const auto settle = [&](Term atom) {
    const Term folded = is_operation(atom, Op::equal)
                            ? terms.equal(known(operand_of(atom, 0)), known(operand_of(atom, 1)))
                            : terms.substitute(atom, known);
    if (folded.is_true() || folded.is_false()) return folded;
    const auto truth = literals.truths.find(atom);
    return truth == literals.truths.end() ? atom : Term::truth(truth->second);
  };
  return replace_atoms(terms, condition, settle).is_false();
}

} // namespace handoff
