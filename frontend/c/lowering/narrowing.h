// What a branch shows of the variables that it tests.
#pragma once

#include "frontend/c/lowering/context.h"

#include <functional>

namespace handoff::c {

/// Follows `condition` back through the assignments that were emitted from `first` on, and narrows
/// the variables that it was computed from. `values_of` gives the values of a register.
void narrow_by(MethodContext& context, const Expr& condition, bool holds, Label first,
               const std::function<ValueSet(LocalId)>& values_of);

} // namespace handoff::c
