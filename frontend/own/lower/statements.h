// Statements.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

/// Lowers the frame's function, whose parameters are in `scope`. A frame without a caller ends in
/// Returns; after any other, the code goes on.
void lower_body(Context& context, Frame& frame, Scope& scope);

/// Gives a variable its initial value, if it has one.
void lower_initialiser(Context& context, const Place& place, const Declarator& variable,
                       bool is_zero);

} // namespace handoff::language
