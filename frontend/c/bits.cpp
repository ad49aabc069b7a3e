// Operations on the bits of an integer of at most a word, which builtins and assembly share.
#include "frontend/c/bits.h"

namespace handoff::c {

/// Adds neighbouring groups of bits, doubling their width each time.
Expr ones_in(Builder& builder, const Expr& value, int bits) {
  Expr sum = extend(value, bits, false);
  for (Word width = 1; width < bits; width *= 2) {
    const Word mask = apply(Op::udiv, -1, (Word{1} << width) + 1);
    sum = builder.compute(binary(Op::add, binary(Op::bit_and, sum, mask),
                                 binary(Op::bit_and, binary(Op::lshr, sum, width), mask)));
  }
  return sum;
}

Expr trailing_zeros(Builder& builder, const Expr& value, int bits) {
  return ones_in(builder,
                 binary(Op::bit_and, binary(Op::sub, value, 1), binary(Op::bit_xor, value, -1)),
                 bits);
}

Expr leading_zeros(Builder& builder, const Expr& value, int bits) {
  Expr smeared = extend(value, bits, false);
  for (Word width = 1; width < bits; width *= 2)
    smeared = builder.compute(binary(Op::bit_or, smeared, binary(Op::lshr, smeared, width)));
  return ones_in(builder, binary(Op::bit_xor, smeared, -1), bits);
}

Expr swapped_bytes(const Expr& value, int bits) {
  Expr swapped = extend(value, 8, false);
  for (Word shift = 8; shift < bits; shift += 8)
    swapped = binary(Op::bit_or, binary(Op::shl, swapped, 8),
                     extend(binary(Op::lshr, value, shift), 8, false));
  return swapped;
}

Expr funnel_left(const Expr& high, const Expr& low, const Expr& amount, int bits) {
  return binary(Op::bit_or, binary(Op::shl, high, amount),
                binary(Op::lshr, extend(low, bits, false), binary(Op::sub, number(bits), amount)));
}

Expr sum_overflows(Op op, const Expr& left, const Expr& right, const Expr& result, int sign_bit) {
  return bit_of(binary(Op::bit_and, binary(Op::bit_xor, left, result),
                       binary(Op::bit_xor, right, op == Op::add ? result : left)),
                sign_bit);
}

} // namespace handoff::c
