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

Term all_transferable(Terms& terms, std::span<const Term> cells) {
  std::map<std::uint64_t, Window> spans;
  for (const Term cell : cells) {
    const Window own{cell.offset(), cell.offset() + 1};
    Window& span = spans.try_emplace(cell.with_offset(0).bits(), own).first->second;
    span = {std::min(span.first, own.first), std::max(span.end, own.end)};
  }
  // A span is far shorter than the window of private cells, so its ends decide.
  std::vector<Term> conditions;
  for (const auto& [bits, span] : spans) {
    const auto is_below = [&, base = Term::from_bits(bits)](Word limit) {
      return terms.less(base, terms.word(limit));
    };
    conditions.insert(conditions.end(),
                      {terms.negate(is_below(1 - span.first)), is_below(max_address + 2 - span.end),
                       terms.implies(is_below(private_window.end - span.first),
                                     is_below(private_window.first + 1 - span.end))});
  }
  return terms.all_of(conditions);
}

void note_lasting_blocks(Workspace& workspace, const Events& events) {
  if (!blocks_last(events)) return;
  for (const Block& block : events.blocks)
    for (const Term cell : block.cells)
      workspace.origins.note_apart(cell, int(events.blocks.front().address.index()));
}

Placement place_blocks(Workspace& workspace, const Events& events, std::span<const Term> asked) {
  Terms& terms = workspace.terms;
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

    (is_observed ? placement.observed[blocks[i].address] : unobserved.emplace_back()) =
        all_transferable(terms, blocks[i].cells);
    for (std::size_t j = 0; are_apart && j < i; ++j) {
      std::vector<Term>& apart =
          is_observed && seen.contains(blocks[j].address) ? observed_apart : unobserved;
      for (const Term first : blocks[i].cells) {
        workspace.preparation.poll();
        for (const Term second : blocks[j].cells) apart.push_back(terms.differ(first, second));
      }
    }
  }
  placement.observed_apart = terms.all_of(observed_apart);
  placement.unobserved = terms.all_of(unobserved);
  return placement;
}

} // namespace handoff::unrolling
