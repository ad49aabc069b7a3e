// From a solution of a formula to a Schedule with small values.
#pragma once

#include "solver/formula/valuation.h"

namespace handoff::formula {

class Counterexamples {
public:
  Counterexamples(unrolling::Workspace& workspace, Smt& smt, const unrolling::Run& run)
      : workspace_(workspace), terms_(workspace.terms), smt_(smt), run_(run) {}

  /// The execution up to this fault, which is its first failure.
  Schedule up_to_fault(Valuation& execution, const unrolling::Stop& fault);
  /// The execution up to its last action.
  Schedule up_to_last_action(Valuation& execution);

  /// The same interleaving with small values, in which `condition` still holds.
  Valuation with_small_values(Valuation& execution, Term condition);
  /// The same execution with places for the blocks that nothing observes.
  Valuation with_blocks_placed(Valuation& execution);

private:
  std::vector<const unrolling::Step*> steps_of(Valuation& execution, const unrolling::Stop* fault);
  Schedule schedule_of(Valuation& execution, std::span<const unrolling::Step* const> steps);
  Heap state_of(Valuation& execution, const unrolling::Cells& cells);
  Valuation solve_again(Valuation& execution, Term condition, const LeafFilter& is_free);

  unrolling::Workspace& workspace_;
  Terms& terms_;
  Smt& smt_;
  const unrolling::Run& run_;
};

} // namespace handoff::formula
