// Where the blocks of `new` may lie.
//
// The address of a block that is never allocated means nothing, so these conditions need no guards.
#pragma once

#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

struct Placement {
  /// That each observed block is transferable, by the variable of its address.
  TermMap<Term> observed;
  /// That observed blocks do not overlap, if they last for ever.
  Term observed_apart;
  /// The same for the other blocks. Any solution extends to them, so only counterexamples need it.
  Term unobserved;

  Term of_observed(Terms& terms) const;
};

/// That these cells, each a variable plus a small offset, are transferable.
Term all_transferable(Terms& terms, std::span<const Term> cells);

/// If no cell is ever given up, tells the origins that no two blocks overlap.
void note_lasting_blocks(Workspace& workspace, const Events& events);

/// A block is observed if its address occurs in one of the expanded terms `asked`.
Placement place_blocks(Workspace& workspace, const Events& events, std::span<const Term> asked);

} // namespace handoff::unrolling
