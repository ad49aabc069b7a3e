// `&&`, `||`, `!` and `?:`. They become Branches only where an operand has an effect.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

/// A test that is under way. Some ways have left already, and `rest` decides for the open ones.
struct Condition {
  Exits if_true;
  Exits if_false;
  Expr rest;
};

bool is_logical(const Node& node);

/// Goes on where the condition holds, and returns the other ways.
Exits lower_test(Context& context, const Node& node);
/// The condition as 0 or 1.
Value lower_truth(Context& context, const Node& node);
Value lower_choice(Context& context, const Node& node);

} // namespace handoff::language
