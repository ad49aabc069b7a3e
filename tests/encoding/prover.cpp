// The product transfers only constant shares. To prove its encoding right for all of them, the
// prover builds it for one share that occurs nowhere else, and puts a variable in its place.
#include "prover.h"

#include <map>

namespace handoff {
namespace {

Term with_replacements(Terms& terms, Term term, std::map<std::uint64_t, Term>& replaced) {
  if (const auto known = replaced.find(term.bits()); known != replaced.end()) return known->second;
  if (!term.is_node() || term.sort() == Sort::word) return term;
  std::vector<Term> parts;
  for (const Term operand : term.node().operands)
    parts.push_back(with_replacements(terms, operand, replaced));
  if (std::ranges::equal(parts, term.node().operands)) return term;
  switch (term.node().kind) {
  case Node::Kind::negation: return terms.negate(parts[0]);
  case Node::Kind::conjunction: return terms.all_of(parts);
  case Node::Kind::disjunction: return terms.any_of(parts);
  case Node::Kind::same: return terms.equal(parts[0], parts[1]);
  case Node::Kind::before: return terms.less(parts[0], parts[1]);
  case Node::Kind::sum: return terms.sum(parts);
  case Node::Kind::store: return terms.store(parts[0], parts[1], parts[2]);
  default: throw std::logic_error("a share occurs in a new kind of term");
  }
}

} // namespace

bool LawProver::proves(Term claim) { return proves({}, claim); }

bool LawProver::proves(std::initializer_list<Term> premises, Term conclusion) {
  std::vector<Term> conditions = facts_;
  conditions.insert(conditions.end(), premises);
  if (!smt_.satisfiable(conditions)) throw std::logic_error("the premises are contradictory");
  conditions.push_back(terms.negate(conclusion));
  return !smt_.satisfiable(conditions);
}

HeapTerm LawProver::any_state(std::initializer_list<Term> addresses) {
  const HeapTerm state = any_heap(fresh);
  for (const Term address : addresses) assume(is_well_formed_at(terms, state, address));
  return state;
}

PartialHeap LawProver::apply_at(HeapOperation operation, const HeapTerm& left,
                                const HeapTerm& right, Term address) {
  const Share marker(1, 7919);
  const Term share = fresh.of(Sort::share);
  const Term opposite = fresh.of(Sort::share);
  const Term none = terms.share(Share());
  assume(terms.equal(share, terms.select(right.shares, address)));
  assume(terms.equal(terms.sum(std::array{share, opposite}), none));

  const PartialHeap result =
      operation(terms, left, {address, terms.select(right.values, address), marker});
  std::map<std::uint64_t, Term> replaced{{terms.share(marker).bits(), share},
                                         {terms.share(Share() - marker).bits(), opposite}};
  const auto unless_absent = [&](Term term, Term otherwise) {
    return terms.ite(terms.less(none, share), with_replacements(terms, term, replaced), otherwise);
  };
  return {{unless_absent(result.heap.values, left.values),
           unless_absent(result.heap.shares, left.shares)},
          unless_absent(result.defined, Term::truth(true))};
}

} // namespace handoff
