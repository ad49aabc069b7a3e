// Solves a library's `initially` for one state, and asks Z3 whether any has another footprint.
#include "solver/histories/initial_footprint.h"

#include "encoding/heap.h"
#include "solver/smt/smt.h"

namespace handoff {
namespace {

HeapTerm constant_heap(Terms& terms, const Heap& state) {
  HeapTerm heap = empty_heap(terms);
  for (const Cell& cell : state)
    heap = compose_cell(terms, heap, {terms.word(cell.address), terms.word(cell.value), cell.share})
               .heap;
  return heap;
}

} // namespace

std::optional<Heap> only_initial_footprint(const Model& model, const Component& library,
                                           const std::vector<Word>& layout, const Bounds& bounds,
                                           const Budget& budget) {
  Terms terms(model.statics);
  Smt smt(terms, budget);
  FreshVariables fresh(terms);
  const auto laid_out = [&](Term term) {
    return terms.substitute(term, [&](Term leaf) {
      return leaf.is_address() ? terms.word(layout[leaf.index()]) : leaf;
    });
  };

  std::optional<Heap> state;
  const Cases cases =
      unfold(model, library.initially.body, library.initially.slots, bounds.predicate_depth());
  for (const Case& which : cases.cases) {
    std::vector<Term> slots(cases.slots);
    HeapProducer producer(terms, fresh);
    produce(terms, which, {slots}, producer);
    const Term possible = laid_out(producer.possible());
    if (!smt.satisfiable(std::array{possible})) continue;
    if (which.is_cut) return std::nullopt;
    if (!state) {
      std::vector<CellTerm> cells = producer.gained();
      for (CellTerm& cell : cells) cell.address = laid_out(cell.address);
      state = smt.state(cells);
    }
    const Term same =
        same_footprint_at(terms, producer.heap(), constant_heap(terms, *state), fresh.word());
    if (smt.satisfiable(std::array{possible, terms.negate(laid_out(same))})) return std::nullopt;
  }
  return state;
}

} // namespace handoff
