#include "encoding/heap.h"

namespace handoff {
namespace {

Term holds_some_of(Terms& terms, const HeapTerm& heap, Term address) {
  return terms.less(terms.share(Share()), terms.select(heap.shares, address));
}

Term holds_all_of(Terms& terms, const HeapTerm& heap, Term address) {
  return terms.equal(terms.select(heap.shares, address), terms.share(Share::whole()));
}

Term same_element(Terms& terms, Term left, Term right, Term address) {
  return terms.equal(terms.select(left, address), terms.select(right, address));
}

} // namespace

Term FreshVariables::word(Domain domain) { return Term::variable(of(Sort::word).index(), domain); }

HeapTerm empty_heap(Terms& terms) {
  return {terms.filled(Term()), terms.filled(terms.share(Share()))};
}

HeapTerm any_heap(FreshVariables& fresh) {
  return {fresh.of(Sort::value_array), fresh.of(Sort::share_array)};
}

PartialHeap compose_cell(Terms& terms, const HeapTerm& heap, const CellTerm& cell) {
  const Term total =
      terms.sum(std::array{terms.select(heap.shares, cell.address), terms.share(cell.share)});
  const Term agrees =
      terms.implies(holds_some_of(terms, heap, cell.address),
                    terms.equal(terms.select(heap.values, cell.address), cell.value));
  return {{terms.store(heap.values, cell.address, cell.value),
           terms.store(heap.shares, cell.address, total)},
          terms.all_of(std::array{terms.transferable(cell.address), agrees,
                                  terms.at_most(total, terms.share(Share::whole()))})};
}

PartialHeap subtract_cell(Terms& terms, const HeapTerm& heap, const CellTerm& cell) {
  const Term held = terms.select(heap.shares, cell.address);
  const Term rest = terms.sum(std::array{held, terms.share(Share() - cell.share)});
  return {{heap.values, terms.store(heap.shares, cell.address, rest)},
          terms.both(terms.at_most(terms.share(cell.share), held),
                     terms.equal(terms.select(heap.values, cell.address), cell.value))};
}

PartialHeap subtract_footprint_cell(Terms& terms, const HeapTerm& heap, const CellTerm& cell) {
  const Term value = terms.ite(holds_all_of(terms, heap, cell.address), cell.value,
                               terms.select(heap.values, cell.address));
  return subtract_cell(terms, {terms.store(heap.values, cell.address, value), heap.shares}, cell);
}

Term is_well_formed_at(Terms& terms, const HeapTerm& heap, Term address) {
  const Term share = terms.select(heap.shares, address);
  const Term is_address =
      terms.both(terms.less(Term(), address), terms.at_most(address, terms.word(max_address)));
  return terms.all_of(std::array{terms.at_most(terms.share(Share()), share),
                                 terms.at_most(share, terms.share(Share::whole())),
                                 terms.implies(holds_some_of(terms, heap, address), is_address)});
}

Term same_state_at(Terms& terms, const HeapTerm& left, const HeapTerm& right, Term address) {
  return terms.both(same_element(terms, left.shares, right.shares, address),
                    terms.implies(holds_some_of(terms, left, address),
                                  same_element(terms, left.values, right.values, address)));
}

Term same_footprint_at(Terms& terms, const HeapTerm& left, const HeapTerm& right, Term address) {
  return terms.either(
      same_state_at(terms, left, right, address),
      terms.both(holds_all_of(terms, left, address), holds_all_of(terms, right, address)));
}

void HeapProducer::gain(Term address, Term value, Share share) {
  const PartialHeap composed =
      compose_cell(terms_, heap_, gained_.emplace_back(CellTerm{address, value, share}));
  heap_ = composed.heap;
  assume(composed.defined);
}

bool HeapSupply::expect(Term condition) {
  matched_ = terms_.both(matched_, condition);
  return !matched_.is_false();
}

std::optional<Term> HeapSupply::take(Term address, Share share) {
  const CellTerm cell{address, terms_.select(rest_.values, address), share};
  const PartialHeap subtracted = subtract_cell(terms_, rest_, cell);
  rest_ = subtracted.heap;
  taken_.push_back(cell);
  return expect(subtracted.defined) ? std::optional(cell.value) : std::nullopt;
}

} // namespace handoff
