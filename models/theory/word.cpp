#include "models/theory/word.h"

#include <algorithm>
#include <bit>

namespace handoff {
namespace {

using Bits = std::uint64_t;

Bits magnitude(Word value) { return value < 0 ? 0 - Bits(value) : Bits(value); }
Word negate_if(bool negate, Bits value) { return Word(negate ? 0 - value : value); }
Bits quotient(Bits left, Bits right) { return right == 0 ? ~Bits{0} : left / right; }
Bits remainder(Bits left, Bits right) { return right == 0 ? left : left % right; }

} // namespace

Word apply(Op op, Word left, Word right) {
  const auto a = Bits(left);
  const auto b = Bits(right);
  switch (op) {
  case Op::add: return Word(a + b);
  case Op::sub: return Word(a - b);
  case Op::mul: return Word(a * b);
  case Op::div:
    return negate_if((left < 0) != (right < 0), quotient(magnitude(left), magnitude(right)));
  case Op::rem: return negate_if(left < 0, remainder(magnitude(left), magnitude(right)));
  case Op::udiv: return Word(quotient(a, b));
  case Op::urem: return Word(remainder(a, b));
  case Op::bit_and: return left & right;
  case Op::bit_or: return left | right;
  case Op::bit_xor: return left ^ right;
  case Op::shl: return b < 64 ? Word(a << b) : 0;
  case Op::ashr: return left >> std::min<Bits>(b, 63);
  case Op::lshr: return b < 64 ? Word(a >> b) : 0;
  case Op::equal: return left == right;
  case Op::less: return left < right;
  case Op::uless: return a < b;
  case Op::sign_extend: return Word(a << (64 - b)) >> (64 - b);
  case Op::zero_extend: return Word(a << (64 - b) >> (64 - b));
  }
  __builtin_unreachable();
}

bool contains(Domain domain, Word value) {
  const Op extend = is_signed(domain) ? Op::sign_extend : Op::zero_extend;
  return value % alignment_of(domain) == 0 && apply(extend, value, width_of(domain)) == value;
}

Domain aligned_to(Word alignment) {
  if (alignment <= 1) return Domain::any;
  return Domain(int(Domain::aligned2) - 1 + std::min(std::countr_zero(Bits(alignment)), 8));
}

Word alignment_of(Domain domain) {
  return domain < Domain::aligned2 ? 1 : Word{2} << (int(domain) - int(Domain::aligned2));
}

int width_of(Domain domain) {
  switch (domain) {
  case Domain::boolean: return 1;
  case Domain::int8:
  case Domain::uint8: return 8;
  case Domain::int16:
  case Domain::uint16: return 16;
  case Domain::int32:
  case Domain::uint32: return 32;
  default: return 64;
  }
}

bool is_signed(Domain domain) {
  return domain == Domain::int8 || domain == Domain::int16 || domain == Domain::int32;
}

} // namespace handoff
