#include "encoding/unroll/placement.h"

namespace handoff::unrolling {
namespace {

bool blocks_last(const Events& events) {
  return std::ranges::none_of(events.share_changes,
                              [](const ShareChange& it) { return it.change < Share(); });
}

void add_leaves(Term term, TermSet& seen) {
  if (!seen.insert(term.is_based() ? term.with_offset(0) : term).second || !term.is_node()) return;
  for (const Term operand : term.node().operands) add_leaves(operand, seen);
}

} // namespace

Term Placement::of_observed(Terms& terms) const {
  std::vector<Term> all{observed_apart};
  for (const auto& entry : observed) all.push_back(entry.second);
  return terms.all_of(all);
}

void note_lasting_blocks(Workspace& workspace, const Events& events) {
  if (!blocks_last(events)) return;
  for (const Block& block : events.blocks)
    for (const Term cell : block.cells)
      workspace.origins.note_apart(cell, int(events.blocks.front().address.index()));
}

Placement place_blocks(Terms& terms, const Events& events, std::span<const Term> asked) {
  const std::vector<Block>& blocks = events.blocks;
  TermSet seen;
  if (!blocks.empty())
    for (const Term term : asked) add_leaves(term, seen);

  Placement placement;
  std::vector<Term> observed_apart;
  std::vector<Term> unobserved;
  const bool are_apart = blocks_last(events);
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const bool is_observed = seen.contains(blocks[i].address);
    // A block is far smaller than the window of private cells, so its ends decide.
    const Term is_transferable = terms.both(terms.transferable(blocks[i].cells.front()),
                                            terms.transferable(blocks[i].cells.back()));
    (is_observed ? placement.observed[blocks[i].address] : unobserved.emplace_back()) =
        is_transferable;
    for (std::size_t j = 0; are_apart && j < i; ++j) {
      std::vector<Term>& apart =
          is_observed && seen.contains(blocks[j].address) ? observed_apart : unobserved;
      for (const Term first : blocks[i].cells)
        for (const Term second : blocks[j].cells) apart.push_back(terms.differ(first, second));
    }
  }
  placement.observed_apart = terms.all_of(observed_apart);
  placement.unobserved = terms.all_of(unobserved);
  return placement;
}

} // namespace handoff::unrolling
