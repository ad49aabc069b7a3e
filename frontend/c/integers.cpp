// Arithmetic on C's integers of up to 128 bits, in terms of words.
#include "frontend/c/integers.h"

namespace handoff::c {
namespace {

bool is_shift(Op op) { return op == Op::shl || op == Op::ashr || op == Op::lshr; }

void require_defined(Builder& builder, Op op, int bits, const Expr& left, const Expr& right) {
  const auto require = [&](Expr condition, const char* failure) {
    if (condition != number(1)) builder.add(operation::Require{std::move(condition), failure});
  };
  if (is_shift(op)) require(binary(Op::uless, right, bits), "shift by too many bits");
  if (op == Op::div || op == Op::rem || op == Op::udiv || op == Op::urem)
    require(binary(Op::uless, number(0), right), "division by zero");
  if ((op == Op::div || op == Op::rem) && (!right.is_constant() || right.value == -1)) {
    const Expr is_least = binary(Op::equal, left, apply(Op::shl, -1, bits - 1));
    require(Expr::logical_not(binary(Op::bit_and, is_least, binary(Op::equal, right, -1))),
            "division overflows");
  }
}

Expr narrow_operation(Builder& builder, Op op, int bits, Expr left, Expr right) {
  const bool is_signed =
      op == Op::div || op == Op::rem || op == Op::ashr || op == Op::less || op == Op::equal;
  const bool is_unsigned = op == Op::udiv || op == Op::urem || op == Op::lshr || op == Op::uless;
  if (is_signed || is_unsigned) left = extend(left, bits, is_signed);
  if (is_signed || is_unsigned || is_shift(op))
    right = extend(right, bits, is_signed && !is_shift(op));
  require_defined(builder, op, bits, left, right);
  return binary(op, std::move(left), std::move(right));
}

Words shift_pair(Op op, const Words& value, Word amount) {
  const Expr& low = value[0];
  const Expr& high = value[1];
  if (amount == 0) return value;
  if (amount >= 64) {
    const auto moved = [&](const Expr& word) {
      return amount == 64 ? word : binary(op, word, amount - 64);
    };
    if (op == Op::shl) return {number(0), moved(low)};
    return {moved(high), op == Op::ashr ? binary(op, high, 63) : number(0)};
  }
  const Word split = op == Op::shl ? amount : 64 - amount;
  const Expr across =
      binary(Op::bit_or, binary(Op::shl, high, split), binary(Op::lshr, low, 64 - split));
  if (op == Op::shl) return {binary(op, low, amount), across};
  return {across, binary(op, high, amount)};
}

Words pair_operation(Builder& builder, Op op, const Words& left, const Words& right) {
  const auto on = [&](Op which, int word) { return binary(which, left[word], right[word]); };
  switch (op) {
  case Op::bit_and:
  case Op::bit_or:
  case Op::bit_xor: return {on(op, 0), on(op, 1)};
  case Op::add: return {on(op, 0), binary(op, on(op, 1), binary(Op::uless, on(op, 0), left[0]))};
  case Op::sub: return {on(op, 0), binary(op, on(op, 1), on(Op::uless, 0))};
  case Op::equal: return {binary(Op::bit_and, on(op, 0), on(op, 1))};
  case Op::less:
  case Op::uless: return {Expr::select(on(Op::equal, 1), on(Op::uless, 0), on(op, 1))};
  default: break;
  }
  if (is_shift(op) && right[0].is_constant() && right[0].value >= 0 && right[0].value < 128)
    return shift_pair(op, left, right[0].value);
  builder.refuse("128-bit integers cannot be multiplied, divided, or shifted by a variable; "
                 "compute with 64-bit halves");
  return left;
}

} // namespace

Words integer_operation(Builder& builder, Op op, int bits, const Words& left, const Words& right) {
  if (bits > 64) return pair_operation(builder, op, left, right);
  return {narrow_operation(builder, op, bits, left[0], right[0])};
}

Words resize_integer(const Words& value, int from_bits, int to_bits, bool is_signed) {
  if (to_bits <= from_bits) return to_bits > 64 ? value : Words{value[0]};
  const Expr low = extend(value[0], from_bits, is_signed);
  if (to_bits <= 64) return {low};
  return {low, is_signed ? binary(Op::ashr, low, 63) : number(0)};
}

Words complement(Words value) {
  for (Expr& word : value) word = binary(Op::bit_xor, word, -1);
  return value;
}

} // namespace handoff::c
