// Asks Z3 about the product's encoding of heaps, for every address, value and share.
#pragma once

#include "encoding/heap.h"
#include "solver/smt/smt.h"

namespace handoff {

using HeapOperation = PartialHeap (*)(Terms&, const HeapTerm&, const CellTerm&);

class LawProver {
public:
  /// Whether the claim follows from what has been assumed. Throws if that is contradictory.
  bool proves(Term claim);
  /// Whether the conclusion also follows from the premises. Throws if they can never hold.
  bool proves(std::initializer_list<Term> premises, Term conclusion);
  void assume(Term condition) { facts_.push_back(condition); }

  /// Any state, of which only the cells at these addresses may be read.
  HeapTerm any_state(std::initializer_list<Term> addresses);
  /// The operation with the part of `right` at `address`, which may be any share or none.
  PartialHeap apply_at(HeapOperation operation, const HeapTerm& left, const HeapTerm& right,
                       Term address);

private:
  std::vector<Static> statics_;
  Budget budget_;
  std::vector<Term> facts_;

public:
  /// Without rewriting, so that Z3 does all the proving.
  Terms terms{statics_, false};
  FreshVariables fresh{terms};

private:
  Smt smt_{terms, budget_};
};

} // namespace handoff
