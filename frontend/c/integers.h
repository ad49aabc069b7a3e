// Arithmetic on C's integers of up to 128 bits, in terms of words.
#pragma once

#include "frontend/c/builder.h"

namespace handoff::c {

/// `op` as in the core form, on integers of this width; comparisons give one word.
/// What C leaves undefined for division and shifts is a violation.
Words integer_operation(Builder& builder, Op op, int bits, const Words& left, const Words& right);

Words resize_integer(const Words& value, int from_bits, int to_bits, bool is_signed);

/// All bits flipped.
Words complement(Words value);

} // namespace handoff::c
