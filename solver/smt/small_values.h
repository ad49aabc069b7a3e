// Pushes a solution towards values that are easy to read.
#pragma once

#include "solver/smt/solver.h"

namespace handoff::z3 {

/// A solution of what `solver` holds, which must have just been found satisfiable. Addresses become
/// 100, 200 and so on, and other words 1, 2 and so on, earlier ones first, as far as that can be.
Solution with_small_values(Terms& terms, Solver& solver, std::span<const Term> words);

} // namespace handoff::z3
