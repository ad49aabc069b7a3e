// Finite states whose cells are present under conditions, and exact sums of their shares.
#pragma once

#include "encoding/terms.h"

namespace handoff::unrolling {

struct GuardedCell {
  Term guard;
  Term address;
  Term value;
  Share share;
};

/// The composition of the cells whose guards hold. A negative share is one taken away.
using Cells = std::vector<GuardedCell>;

Cells taken_away(Cells cells);
Cells joined(Cells first, const Cells& second);

/// A share that counts if the condition holds.
struct Addend {
  Term condition;
  Share share;
};

struct Threshold {
  Share bound;
  bool is_strict = false;

  static Threshold above(Share bound) { return {bound, true}; }
  static Threshold at_least(Share bound) { return {bound, false}; }
  bool is_met_by(Share share) const { return is_strict ? share > bound : share >= bound; }
};

/// Whether the sum meets the threshold, as a decision diagram over its exact partial sums. The
/// solver thus needs no arithmetic beyond the order of clocks.
Term sum_meets(Terms& terms, std::vector<Addend> addends, Threshold threshold);

/// Whether the share that the cells have of one address meets the threshold.
Term share_meets(Terms& terms, const Cells& cells, Term address, Threshold threshold);

/// The value at an address of which the cells have a share.
Term value_in(Terms& terms, const Cells& cells, Term address);

/// The paper's order on footprints: `larger` has every share of `smaller`, and the same values
/// except where it has the whole cell.
Term has_smaller_footprint(Terms& terms, const Cells& smaller, const Cells& larger);

} // namespace handoff::unrolling
