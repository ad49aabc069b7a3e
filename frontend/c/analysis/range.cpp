// Sets of words as strided intervals (Reps, Balakrishnan and Lim, PEPM 2006).
#include "frontend/c/analysis/range.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace handoff::c {
namespace {

__extension__ using Wide = __int128;

constexpr Wide max_stride = Wide{1} << 62;
/// Operands with at most so many words each are tried pair by pair.
constexpr Word max_enumerated = 8;

Wide divisor_of(Wide first, Wide second) {
  if (first == 1 || second == 1) return 1;
  while (second != 0) first = std::exchange(second, first % second);
  return first < 0 ? -first : first;
}

Wide wide_mod(Wide value, Wide modulus) {
  const bool is_power_of_two = (modulus & (modulus - 1)) == 0;
  return is_power_of_two ? value & (modulus - 1) : (value % modulus + modulus) % modulus;
}

/// The words from `least` to `most` that differ from `member` by a multiple of `stride`.
Range congruent(Wide least, Wide most, Wide member, Wide stride) {
  if (stride == 0) return least <= member && member <= most ? Range::of(Word(member)) : Range{};
  if (stride > max_stride) stride = divisor_of(stride, max_stride);
  const Wide low = least + wide_mod(member - least, stride);
  const Wide high = most - wide_mod(most - member, stride);
  if (low > high) return {};
  return {Word(low), Word(high), low == high ? 0 : Word(stride)};
}

/// The integers from `low` to `high`, wrapped into the `2^bits` words from `least`.
Range wrapped(Wide low, Wide high, Wide stride, Wide least = INT64_MIN, int bits = 64) {
  const Wide period = Wide{1} << bits;
  const Wide first = least + wide_mod(low - least, period);
  if (high - low < least + period - first)
    return congruent(first, first + (high - low), first, stride);
  return congruent(least, least + period - 1, first, divisor_of(stride, period));
}

Range product(const Range& left, const Range& right) {
  const auto [low, high] = std::minmax({Wide{left.low} * right.low, Wide{left.low} * right.high,
                                        Wide{left.high} * right.low, Wide{left.high} * right.high});
  const Wide stride =
      divisor_of(Wide{left.stride} * right.stride,
                 divisor_of(Wide{left.stride} * right.low, Wide{right.stride} * left.low));
  return wrapped(low, high, stride);
}

Range quotient(const Range& left, const Range& right) {
  if (right.low <= 0) return Range::any();
  const auto [low, high] = std::minmax(
      {left.low / right.low, left.low / right.high, left.high / right.low, left.high / right.high});
  return Range::between(low, high);
}

Range unsigned_remainder(const Range& left, const Range& right) {
  if (right.low <= 0) return left.low >= 0 ? Range::between(0, left.high) : Range::any();
  if (left.low >= 0 && left.high < right.low) return left;
  if (!right.is_constant() || (left.low < 0 && !std::has_single_bit(std::uint64_t(right.low))))
    return Range::between(0, right.high - 1);
  return congruent(0, right.low - 1, left.low, divisor_of(left.stride, right.low));
}

Range conjunction(const Range& left, const Range& right) {
  if (left.is_constant() && !right.is_constant()) return conjunction(right, left);
  const auto mask = std::uint64_t(right.low);
  if (right.is_constant() && right.low < INT64_MAX && std::has_single_bit(mask + 1))
    return unsigned_remainder(left, Range::of(right.low + 1));
  const Word stride = std::max(left.alignment(), right.alignment());
  if (right.is_constant() && std::has_single_bit(-mask))
    return congruent(left.low & right.low, left.high & right.low, 0, stride);
  if (left.low < 0 && right.low < 0) return congruent(INT64_MIN, INT64_MAX, 0, stride);
  return congruent(
      0, std::min(left.low < 0 ? INT64_MAX : left.high, right.low < 0 ? INT64_MAX : right.high), 0,
      stride);
}

Range disjunction(const Range& left, const Range& right) {
  if (left == Range::of(0) || right == Range::of(0)) return left == Range::of(0) ? right : left;
  const Word stride = std::min(left.alignment(), right.alignment());
  if (left.low < 0 || right.low < 0) return congruent(INT64_MIN, INT64_MAX, 0, stride);
  const auto bits = int(std::bit_width(std::uint64_t(std::max(left.high, right.high))));
  return congruent(0, (Wide{1} << bits) - 1, 0, stride);
}

Range shifted(Op op, const Range& left, const Range& right) {
  if (right.low < 0 || right.high > 63) return Range::any();
  if (!right.is_constant()) {
    Range all;
    right.for_each([&](Word bits) { all = join(all, shifted(op, left, Range::of(bits))); });
    return all;
  }
  const auto bits = int(right.low);
  const Wide factor = Wide{1} << bits;
  if (op == Op::shl) return wrapped(left.low * factor, left.high * factor, left.stride * factor);
  if (op == Op::lshr && left.low < 0 && bits > 0) return Range::between(0, apply(op, -1, bits));
  return congruent(left.low >> bits, left.high >> bits, left.low >> bits,
                   left.stride % factor == 0 ? left.stride / factor : 1);
}

Range truth_of(bool may_hold, bool may_fail) {
  return Range::between(may_fail ? 0 : 1, may_hold ? 1 : 0);
}

} // namespace

Range Range::between(Word low, Word high) { return congruent(low, high, low, 1); }

Range Range::of(Domain domain) {
  return apply(is_signed(domain) ? Op::sign_extend : Op::zero_extend, any(),
               of(Word{width_of(domain)}));
}

bool Range::has_at_most(Word count) const {
  return low >= high || (Wide{high} - low) / stride < count;
}

bool Range::contains(Word value) const { return !clamped(value, value).is_empty(); }

Word Range::alignment() const { return Word(divisor_of(divisor_of(low, stride), max_stride)); }

Range Range::clamped(Word least, Word most) const {
  return congruent(std::max(low, least), std::min(high, most), low, stride);
}

Range Range::without(Word value) const {
  return congruent(Wide{low} + (low == value), Wide{high} - (high == value), low, stride);
}

Range Range::multiples_of(Word power) const {
  const Wide common = divisor_of(stride, power);
  Wide member = low;
  for (Wide tries = power / common; tries > 0; --tries, member += stride)
    if (member % power == 0) return congruent(low, high, member, stride * (power / common));
  return {};
}

Range join(const Range& first, const Range& second) {
  if (first.is_empty() || second.is_empty()) return first.is_empty() ? second : first;
  if (first == second) return first;
  return congruent(
      std::min(first.low, second.low), std::max(first.high, second.high), first.low,
      divisor_of(divisor_of(first.stride, second.stride), Wide{first.low} - second.low));
}

Range widen(const Range& old, const Range& arriving) {
  // The limits of C's types, so that a counter does not seem to wrap before it can.
  constexpr std::array<Word, 4> floors{0, -1, INT32_MIN, INT64_MIN};
  constexpr std::array<Word, 4> ceilings{UINT8_MAX, INT32_MAX, UINT32_MAX, INT64_MAX};
  const Range both = join(old, arriving);
  if (old.is_empty() || both.has_at_most(2)) return both;
  const Word low = both.low == old.low
                       ? old.low
                       : *std::ranges::find_if(floors, [&](Word at) { return at <= both.low; });
  const Word high =
      both.high == old.high ? old.high : *std::ranges::lower_bound(ceilings, both.high);
  return congruent(low, high, both.low, both.stride);
}

Range apply(Op op, const Range& left, const Range& right) {
  if (left.is_empty() || right.is_empty()) return {};
  if (left.has_at_most(max_enumerated) && right.has_at_most(max_enumerated)) {
    Range all;
    left.for_each([&](Word first) {
      right.for_each([&](Word second) { all = join(all, Range::of(apply(op, first, second))); });
    });
    return all;
  }
  const Wide stride = divisor_of(left.stride, right.stride);
  const bool is_natural = left.low >= 0 && right.low >= 0;
  switch (op) {
  case Op::add: return wrapped(Wide{left.low} + right.low, Wide{left.high} + right.high, stride);
  case Op::sub: return wrapped(Wide{left.low} - right.high, Wide{left.high} - right.low, stride);
  case Op::mul: return product(left, right);
  case Op::div: return quotient(left, right);
  case Op::udiv: return is_natural ? quotient(left, right) : Range::any();
  case Op::rem:
    if (is_natural) return unsigned_remainder(left, right);
    return right.low > 0 ? Range::between(1 - right.high, right.high - 1) : Range::any();
  case Op::urem: return unsigned_remainder(left, right);
  case Op::bit_and: return conjunction(left, right);
  case Op::bit_or:
  case Op::bit_xor: return disjunction(left, right);
  case Op::shl:
  case Op::ashr:
  case Op::lshr: return shifted(op, left, right);
  case Op::equal: return truth_of(apply(Op::sub, left, right).contains(0), true);
  case Op::uless:
    if (!is_natural) return truth_of(right != Range::of(0), true);
    [[fallthrough]];
  case Op::less: return truth_of(left.low < right.high, left.high >= right.low);
  case Op::sign_extend:
  case Op::zero_extend: {
    const auto bits = int(right.low);
    if (bits >= 64) return left;
    return wrapped(left.low, left.high, left.stride,
                   op == Op::sign_extend ? -(Wide{1} << (bits - 1)) : 0, bits);
  }
  }
  return Range::any();
}

} // namespace handoff::c
