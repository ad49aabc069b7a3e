// Notices a specification that was meant to be atomic and is not.
#pragma once

#include "solver/claims/check.h"

namespace handoff {

/// Whether a short search finds a history of the library that `atomic` would rule out. `like` is
/// the check in which the library is a specification; it gives the contract, the bounds and any
/// inner library.
bool needs_atomic(const Model& model, int library, const Check& like, const Budget& budget);

/// After a pass of `L refines S`: adds a warning if S needs `atomic`.
void warn_of_racy_specification(CheckResult& result, const Model& model, const Check& check,
                                const Budget& budget);

} // namespace handoff
