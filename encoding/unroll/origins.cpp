#include "encoding/unroll/origins.h"

#include "encoding/term_shape.h"

namespace handoff::unrolling {
namespace {

void add_alternative(Terms& terms, Alternatives& all, Term condition, Term origin) {
  if (condition.is_false()) return;
  const auto same = std::ranges::find(all, origin, &Alternative::origin);
  if (same == all.end())
    all.push_back({condition, origin});
  else
    same->condition = terms.either(same->condition, condition);
}

Term condition_of(const Alternatives& all, Term origin) {
  const auto found = std::ranges::find(all, origin, &Alternative::origin);
  return found == all.end() ? Term::truth(false) : found->condition;
}

Term as_chain(Terms& terms, const Alternatives& all) {
  Term chain = all.empty() ? Term() : all.back().origin;
  for (std::size_t i = all.size(); i-- > 1;)
    chain = terms.ite(all[i - 1].condition, all[i - 1].origin, chain);
  return chain;
}

template <class Relation>
Term related(Terms& terms, const Alternatives& left, const Alternatives& right,
             const Relation& relation) {
  std::vector<Term> ways;
  std::vector<Term> partners;
  for (const Alternative& first : left) {
    partners.clear();
    for (const Alternative& second : right)
      if (const Term holds = relation(first.origin, second.origin); !holds.is_false())
        partners.push_back(terms.both(second.condition, holds));
    ways.push_back(terms.both(first.condition, terms.any_of(partners)));
  }
  return terms.any_of(ways);
}

} // namespace

llvm::SmallVector<Alternative, 1> by_value(Terms& terms, Term origin) {
  constexpr Word max_modulus = 8;
  const bool has_sign = is_operation(origin, Op::rem);
  const Word modulus =
      has_sign || is_operation(origin, Op::urem) ? operand_of(origin, 1).value().value_or(0) : 0;
  if (modulus < 2 || modulus > max_modulus) return {{Term::truth(true), origin}};

  llvm::SmallVector<Alternative, 1> values;
  std::vector<Term> is_nonzero;
  for (Word value = has_sign ? 1 - modulus : 1; value < modulus; ++value) {
    if (value == 0) continue;
    Term condition = terms.equal(origin, terms.word(value));
    if (value < 0) condition = terms.both(condition, terms.less(operand_of(origin, 0), Term()));
    values.push_back({is_nonzero.emplace_back(condition), terms.word(value)});
  }
  values.push_back({terms.negate(terms.any_of(is_nonzero)), Term()});
  return values;
}

void Origins::define(Term variable, Alternatives alternatives) {
  alternatives_[variable] = std::move(alternatives);
}

const Alternatives& Origins::of(Term word) {
  if (const auto found = alternatives_.find(word); found != alternatives_.end())
    return found->second;
  Alternatives result = compute(word);
  if (result.size() == 1) result[0].condition = Term::truth(true);
  if (result.size() > 2 * max_origins) result = {{Term::truth(true), as_chain(terms_, result)}};
  return alternatives_[word] = std::move(result);
}

Alternatives Origins::compute(Term word) {
  Alternatives result;
  if (word.is_variable() && word.offset() != 0) {
    for (const auto [condition, origin] : of(word.with_offset(0)))
      result.push_back({condition, terms_.plus(origin, word.offset())});
  } else if (is_node_of(word, Node::Kind::operation)) {
    result = combine(word.node());
  } else if (is_node_of(word, Node::Kind::ite)) {
    const Term choice = expand(operand_of(word, 0));
    const Alternatives& then = of(operand_of(word, 1));
    const Alternatives& otherwise = of(operand_of(word, 2));
    for (const auto [condition, origin] : then)
      add_alternative(terms_, result,
                      terms_.ite(choice, condition, condition_of(otherwise, origin)), origin);
    for (const auto [condition, origin] : otherwise)
      if (condition_of(then, origin).is_false())
        add_alternative(terms_, result, terms_.both(terms_.negate(choice), condition), origin);
  } else {
    result = {{Term::truth(true), word}};
  }
  return result;
}

Alternatives Origins::combine(const Node& operation) {
  const Alternatives& left = of(operation.operands[0]);
  const Alternatives& right = of(operation.operands[1]);
  Alternatives result;
  for (const Alternative& first : left)
    for (const Alternative& second : right)
      for (const auto [condition, origin] :
           by_value(terms_, terms_.apply(operation.op, first.origin, second.origin)))
        add_alternative(terms_, result,
                        terms_.all_of(std::array{first.condition, second.condition, condition}),
                        origin);
  // One circuit on the chosen operands is cheaper than one for each pair of them.
  const auto circuits = std::ranges::count_if(result, [](const Alternative& alternative) {
    return is_node_of(alternative.origin, Node::Kind::operation);
  });
  if (std::size_t(circuits) <= max_computed_origins) return result;
  return {{Term::truth(true),
           terms_.apply(operation.op, as_chain(terms_, left), as_chain(terms_, right))}};
}

Term Origins::expand(Term term) {
  if (term.sort() == Sort::word) return as_chain(terms_, of(term));
  const auto expand_atom = [&](Term atom) {
    return is_node_of(atom, Node::Kind::operation) ? compare(atom.node()) : atom;
  };
  return replace_atoms(terms_, term, expand_atom, conditions_);
}

Term Origins::compare(const Node& comparison) {
  const Alternatives& left = of(comparison.operands[0]);
  const Alternatives& right = of(comparison.operands[1]);
  if (comparison.op == Op::equal) return same(left, right);
  return related(terms_, left, right, [&](Term first, Term second) {
    return comparison.op == Op::less ? terms_.less(first, second)
                                     : terms_.unsigned_less(first, second);
  });
}

Term Origins::same(const Alternatives& left, const Alternatives& right) {
  return related(terms_, left, right,
                 [&](Term first, Term second) { return same_origin(first, second); });
}

Term Origins::same_name(const Alternatives& left, const Alternatives& right) {
  return related(terms_, left, right,
                 [](Term first, Term second) { return Term::truth(first == second); });
}

void Origins::settle_transferable(Term address) {
  std::vector<Term> failures;
  for (const auto [condition, origin] : of(address))
    if (!is_known_transferable(origin))
      failures.push_back(terms_.both(condition, terms_.negate(terms_.transferable(origin))));
  conditions_.try_emplace(terms_.transferable(address), terms_.negate(terms_.any_of(failures)));
}

bool Origins::is_never_transferable(Term origin) const {
  if (const auto value = origin.value()) return !is_transferable(*value);
  return is_inside_static(terms_, origin) && terms_.statics()[origin.index()].is_private;
}

Term Origins::same_origin(Term left, Term right) {
  if (left == right) return Term::truth(true);
  if ((is_known_transferable(left) && is_never_transferable(right)) ||
      (is_known_transferable(right) && is_never_transferable(left)))
    return Term::truth(false);
  const auto first = groups_.find(left);
  const auto second = groups_.find(right);
  if (first != groups_.end() && second != groups_.end() && first->second == second->second)
    return Term::truth(false);
  return terms_.equal(left, right);
}

Term Origins::is_cell_of(StaticId global, Term origin) {
  const Static& object = terms_.statics()[global];
  const std::vector<Word>& offsets = object.shape.offsets;
  if (is_inside_static(terms_, origin))
    return Term::truth(StaticId(origin.index()) == global &&
                       std::ranges::binary_search(offsets, origin.offset()));
  if (object.is_private && is_known_transferable(origin)) return Term::truth(false);
  const Term base = Term::address(global);
  constexpr std::size_t few = 4;
  if (offsets.size() > few && Word(offsets.size()) == object.size)
    return terms_.unsigned_less(terms_.apply(Op::sub, origin, base), terms_.word(object.size));
  std::vector<Term> ways;
  ways.reserve(offsets.size());
  for (const Word offset : offsets) ways.push_back(same_origin(origin, terms_.plus(base, offset)));
  return terms_.any_of(ways);
}

bool Origins::is_arbitrary(Term origin) const { return arbitrary_.contains(as_sum(origin).base); }

} // namespace handoff::unrolling
