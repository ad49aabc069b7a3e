// Runs commands on the arrays of encoding/heap.h, so that Z3 can prove laws about execute().
#pragma once

#include "encoding/heap.h"

namespace handoff {

/// It has no collections, and no past: a stale read of a cell that it does not hold is a fault.
class HeapMachine : public Machine {
public:
  HeapMachine(Terms& terms, FreshVariables& fresh, HeapTerm heap)
      : terms_(terms), fresh_(fresh), heap_(heap) {}

  Term choose(Domain domain) override { return choices_.emplace_back(fresh_.word(domain)); }
  void assume(Term condition) override { running_ = terms_.both(running_, condition); }
  void require(Term condition) override {
    faulted_ = terms_.either(faulted_, terms_.both(running_, terms_.negate(condition)));
    assume(condition);
  }
  Term load(Term address, command::Load::Needs needs) override {
    if (needs == command::Load::Needs::whole) require_whole(address);
    require(terms_.less(terms_.share(Share()), terms_.select(heap_.shares, address)));
    return terms_.select(heap_.values, address);
  }
  void store(Term address, Term value) override {
    require_whole(address);
    heap_.values = terms_.store(heap_.values, address, value);
  }
  void discard(Term address) override {
    require_whole(address);
    heap_.shares = terms_.store(heap_.shares, address, terms_.share(Share()));
  }
  void gain(Term address, Term value, Share share) override {
    const PartialHeap composed = compose_cell(terms_, heap_, {address, value, share});
    heap_ = composed.heap;
    assume(composed.defined);
  }
  Term collect(const command::Collect& /*operation*/, Term /*key*/, Term /*value*/) override {
    throw std::logic_error("a heap holds no collections");
  }

  const HeapTerm& heap() const { return heap_; }
  /// The execution has got this far, neither blocked nor faulted.
  Term running() const { return running_; }
  Term faulted() const { return faulted_; }
  const std::vector<Term>& choices() const { return choices_; }

private:
  void require_whole(Term address) {
    require(terms_.equal(terms_.select(heap_.shares, address), terms_.share(Share::whole())));
  }

  Terms& terms_;
  FreshVariables& fresh_;
  HeapTerm heap_;
  Term running_ = Term::truth(true);
  Term faulted_ = Term::truth(false);
  std::vector<Term> choices_;
};

} // namespace handoff
