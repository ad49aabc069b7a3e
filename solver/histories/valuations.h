// Balancedness and linearization of symbolic histories: Z3 looks for a valuation that breaks them.
#pragma once

#include "models/ir/symbolic_history.h"
#include "solver/engine.h"

namespace handoff {

/// Adds the assumptions under which a valuation gives a history at all: every address is one, and
/// the footprint lists no cell twice. The functions below expect them. Throws Undecided at a limit.
void assume_well_formed(SymbolicHistory& history);

/// Gives both histories the same symbols, by name, and the assumptions of both.
void share_symbols(SymbolicHistory& first, SymbolicHistory& second);

struct SymbolValues {
  std::vector<Word> values;
  /// If not, the property holds under every valuation, and this is just one of them.
  bool refutes = false;
};

/// One that is unbalanced at the earliest action at which any is. Like the next function, it throws
/// Undecided, as `vacuous`, if no valuation satisfies the assumptions.
SymbolValues refute_balance(const SymbolicHistory& history, const Budget& budget,
                            Statistics& statistics);

/// One under which `first` is not linearized by `second`, footprints included. They must share
/// their symbols.
SymbolValues refute_linearization(const SymbolicHistory& first, const SymbolicHistory& second,
                                  const Budget& budget, Statistics& statistics);

} // namespace handoff
