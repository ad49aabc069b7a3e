// States of RAM-pi as terms: an array of values and an array of shares.
#pragma once

#include "encoding/assertions.h"

namespace handoff {

/// Numbers variables of every sort, so that no two are the same.
class FreshVariables {
public:
  explicit FreshVariables(Terms& terms, std::uint32_t first = 0) : terms_(terms), next_(first) {}

  Term word(Domain domain = Domain::any);
  Term of(Sort sort) { return terms_.variable(sort, next_++); }
  /// The number that the next variable will have.
  std::uint32_t next() const { return next_; }

private:
  Terms& terms_;
  std::uint32_t next_;
};

/// The value at an address means nothing where its share is zero.
struct HeapTerm {
  Term values;
  Term shares;
};

/// The result of a partial operation, which means nothing where `defined` does not hold.
struct PartialHeap {
  HeapTerm heap;
  Term defined;
};

HeapTerm empty_heap(Terms& terms);
/// Any pair of arrays. It is a state where is_well_formed_at() holds.
HeapTerm any_heap(FreshVariables& fresh);

/// `heap * cell`, and `heap \ cell`. A state is composed or subtracted one cell at a time.
PartialHeap compose_cell(Terms& terms, const HeapTerm& heap, const CellTerm& cell);
PartialHeap subtract_cell(Terms& terms, const HeapTerm& heap, const CellTerm& cell);
/// The same on footprints, each given by a state that has it. A whole cell may have held any value.
PartialHeap subtract_footprint_cell(Terms& terms, const HeapTerm& heap, const CellTerm& cell);

/// The share lies in [0, 1], and is zero unless the address is that of a cell.
Term is_well_formed_at(Terms& terms, const HeapTerm& heap, Term address);
/// Two states are equal, or have the same footprint, if this holds at every address.
Term same_state_at(Terms& terms, const HeapTerm& left, const HeapTerm& right, Term address);
Term same_footprint_at(Terms& terms, const HeapTerm& left, const HeapTerm& right, Term address);

/// Produces assertions on a heap that starts empty.
class HeapProducer : public Producer {
public:
  HeapProducer(Terms& terms, FreshVariables& fresh)
      : terms_(terms), fresh_(fresh), heap_(empty_heap(terms)) {}

  Term choose(Domain domain) override { return fresh_.word(domain); }
  void assume(Term condition) override { possible_ = terms_.both(possible_, condition); }
  void gain(Term address, Term value, Share share) override;

  const HeapTerm& heap() const { return heap_; }
  /// The conditions hold, and the cells can be composed.
  Term possible() const { return possible_; }
  const std::vector<CellTerm>& gained() const { return gained_; }

private:
  Terms& terms_;
  FreshVariables& fresh_;
  HeapTerm heap_;
  Term possible_ = Term::truth(true);
  std::vector<CellTerm> gained_;
};

/// Consumes one case of an assertion from a heap.
class HeapSupply : public Supply {
public:
  HeapSupply(Terms& terms, HeapTerm heap) : terms_(terms), rest_(heap) {}

  bool expect(Term condition) override;
  std::optional<Term> take(Term address, Share share) override;

  /// A part of the heap satisfies the clauses so far.
  Term matched() const { return matched_; }
  const std::vector<CellTerm>& taken() const { return taken_; }
  const HeapTerm& rest() const { return rest_; }

private:
  Terms& terms_;
  HeapTerm rest_;
  Term matched_ = Term::truth(true);
  std::vector<CellTerm> taken_;
};

} // namespace handoff
