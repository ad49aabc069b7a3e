// Operations on the bits of an integer of at most a word, which builtins and assembly share.
// The bits of an operand beyond its width are ignored.
#pragma once

#include "frontend/c/builder.h"

namespace handoff::c {

Expr ones_in(Builder& builder, const Expr& value, int bits);
/// Both give `bits` for zero.
Expr trailing_zeros(Builder& builder, const Expr& value, int bits);
Expr leading_zeros(Builder& builder, const Expr& value, int bits);

Expr swapped_bytes(const Expr& value, int bits);

/// `high` shifted left by `amount`, from 0 to `bits`, and filled from the top of `low`.
Expr funnel_left(const Expr& high, const Expr& low, const Expr& amount, int bits);

/// Whether a signed addition or subtraction that gave `result` overflowed.
Expr sum_overflows(Op op, const Expr& left, const Expr& right, const Expr& result, int sign_bit);

} // namespace handoff::c
