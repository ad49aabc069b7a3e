// Guesses the origins that each read may see, by following values from writes to reads.
//
// It need not be right: memory.h makes a read that sees anything else a wrong guess.
#pragma once

#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

/// For each of the reads, its origins; or nothing if they are left to the solver.
std::vector<std::optional<std::vector<Term>>> guess_origins(Workspace& workspace,
                                                            const Events& events);

/// Whether an address is a plain number or past the end of a static. See Access::is_ordinary.
bool is_stray(const Terms& terms, Term origin);

} // namespace handoff::unrolling
