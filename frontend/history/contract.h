// Whether the state that an action transfers satisfies an assertion of a contract.
#pragma once

#include "models/ir/model.h"
#include "models/ir/symbolic_history.h"

namespace handoff {

/// One way in which the listed cells, all of them, satisfy an assertion. Its expressions are over
/// the history's symbols.
struct StateMatch {
  std::vector<Expr> slots;        ///< Of the assertion, with the names that it has bound.
  Expr condition;                 ///< It holds for the valuations that make this not zero.
  std::vector<std::size_t> order; ///< The cells, as the assertion first mentions them.
};

/// An address in the assertion stands for the listed cell whose address is the same expression, up
/// to normalised(). Throws std::length_error if the assertion unfolds without end.
std::vector<StateMatch> match_state(const Model& model, const Assertion& assertion,
                                    std::vector<Expr> slots, const Expr& thread,
                                    const std::vector<SymbolicCell>& cells);

} // namespace handoff
