// Terms: arithmetic and comparison on words. Each rewrite has its pattern above it, and
// tests/encoding/rewrites_test.cpp has Z3 prove it.
#include "encoding/term_shape.h"

#include <bit>

namespace handoff {
namespace {

using Rewritten = std::optional<Term>;

/// The order of operands where it is free: constants last.
bool sorts_before(Term left, Term right) {
  const bool left_is_constant = left.value().has_value();
  if (left_is_constant != right.value().has_value()) return !left_is_constant;
  return left.hash() < right.hash();
}

Word wrapping_sub(Word left, Word right) { return apply(Op::sub, left, right); }

/// x * 1 = x, x & 0 = 0, and the like.
Rewritten neutral_or_absorbing(Op op, Term left, Word right) {
  switch (op) {
  case Op::mul:
    if (right == 0) return Term();
    [[fallthrough]];
  case Op::div:
  case Op::udiv: return right == 1 ? Rewritten(left) : std::nullopt;
  case Op::bit_and:
    if (right == 0) return Term();
    return right == -1 ? Rewritten(left) : std::nullopt;
  case Op::bit_or:
  case Op::bit_xor:
  case Op::shl:
  case Op::ashr:
  case Op::lshr: return right == 0 ? Rewritten(left) : std::nullopt;
  default: return std::nullopt;
  }
}

/// (aligned + offset) op mask, where the mask only concerns bits below the alignment.
Rewritten tag_bits(Terms& terms, Op op, Term left, Word mask) {
  const auto [base, offset] = as_sum(left);
  const Word low_bits = base_alignment(terms, base) - 1;
  const bool mask_is_low = (mask & ~low_bits) == 0;
  if (op == Op::bit_and && mask_is_low) return terms.word(offset & mask);
  if (op == Op::urem && std::has_single_bit(std::uint64_t(mask)) && mask > 0 &&
      mask - 1 <= low_bits)
    return terms.word(offset & (mask - 1));
  const bool keeps_high_bits = op == Op::bit_and
                                   ? (mask | low_bits) == -1
                                   : (op == Op::bit_or || op == Op::bit_xor) && mask_is_low;
  if (keeps_high_bits) return terms.plus(base, apply(op, offset, mask));
  return std::nullopt;
}

/// extend(x, n) = x if x fits; extend(extend(x, m), n) = extend(x, n) if n <= m.
Rewritten extension(Terms& terms, Op op, Term left, Word bits) {
  if (op != Op::sign_extend && op != Op::zero_extend) return std::nullopt;
  const auto [low, high] = interval_of(terms, left);
  if (apply(op, low, bits) == low && apply(op, high, bits) == high) return left;
  if ((is_operation(left, Op::sign_extend) || is_operation(left, Op::zero_extend)) &&
      operand_of(left, 1).value() >= bits)
    return terms.apply(op, operand_of(left, 0), terms.word(bits));
  return std::nullopt;
}

/// For a tag above an address, with n > 32: x & (2^n - 1) = extend(x, n); x | k = x + k if x is
/// below the lowest bit of k; extend(x + k * 2^n, n) = extend(x, n); and x >> n is a constant if
/// it is the same at both ends of the interval of x.
Rewritten high_tag(Terms& terms, Op op, Term left, Word right) {
  constexpr int least_bits = 33;
  const auto bits = std::uint64_t(right);
  const bool is_count = least_bits <= right && right < 64;
  if (op == Op::bit_and && std::has_single_bit(bits + 1) && std::countr_one(bits) >= least_bits)
    return terms.apply(Op::zero_extend, left, terms.word(std::countr_one(bits)));
  if (op == Op::bit_or && std::countr_zero(bits) >= least_bits) {
    const auto [low, high] = interval_of(terms, left);
    if (low >= 0 && std::uint64_t(high) < (bits & -bits)) return terms.plus(left, right);
  }
  if (op == Op::zero_extend && is_count) {
    const auto [base, offset] = as_sum(left);
    if (const Word near = apply(Op::sign_extend, offset, right); near != offset)
      return terms.apply(op, terms.plus(base, near), terms.word(right));
  }
  if (op == Op::lshr && is_count) {
    const auto [low, high] = interval_of(terms, left);
    if (apply(op, low, right) == apply(op, high, right)) return terms.word(apply(op, low, right));
  }
  return std::nullopt;
}

/// f(c ? k : l) = c ? f(k) : f(l), for constants k and l.
template <class Function>
Rewritten through_choice(Terms& terms, Term word, const Function& function) {
  if (!is_choice_of_constants(word)) return std::nullopt;
  return terms.ite(operand_of(word, 0), function(operand_of(word, 1)),
                   function(operand_of(word, 2)));
}

Rewritten with_constant(Terms& terms, Op op, Term left, Term right) {
  const Word value = *right.value();
  if (auto result = neutral_or_absorbing(op, left, value)) return result;
  if (auto result = extension(terms, op, left, value)) return result;
  if (auto result = tag_bits(terms, op, left, value)) return result;
  if (auto result = high_tag(terms, op, left, value)) return result;
  return through_choice(terms, left, [&](Term arm) { return terms.apply(op, arm, right); });
}

/// (x + y) - x = y, where `sum` has no constant part.
Rewritten other_addend(Term sum, Term addend) {
  if (!is_operation(sum, Op::add)) return std::nullopt;
  if (operand_of(sum, 0) == addend) return operand_of(sum, 1);
  if (operand_of(sum, 1) == addend) return operand_of(sum, 0);
  return std::nullopt;
}

/// Two words differ if they lie in different statics, in disjoint intervals, or in different
/// residues of their common alignment.
bool surely_differ(const Terms& terms, Term left, Term right) {
  if (is_inside_static(terms, left) && is_inside_static(terms, right))
    return left.index() != right.index();
  const Interval first = interval_of(terms, left);
  const Interval second = interval_of(terms, right);
  if (first.high < second.low || second.high < first.low) return true;
  const Sum a = as_sum(left);
  const Sum b = as_sum(right);
  const auto low_bits = [&](Term base) {
    return base == Term() ? Word{-1} : base_alignment(terms, base) - 1;
  };
  return ((a.offset ^ b.offset) & low_bits(a.base) & low_bits(b.base)) != 0;
}

Rewritten compare_equal(Terms& terms, Term left, Term right) {
  const Sum a = as_sum(left);
  const Sum b = as_sum(right);
  // x + k == x + l
  if (a.base == b.base) return Term::truth(a.offset == b.offset);
  if (surely_differ(terms, left, right)) return Term::truth(false);
  // x + y + k == x + l
  if (const auto rest = other_addend(a.base, b.base))
    return terms.equal(terms.plus(*rest, a.offset), terms.word(b.offset));
  if (const auto rest = other_addend(b.base, a.base))
    return terms.equal(terms.plus(*rest, b.offset), terms.word(a.offset));
  if (b.base != Term()) return std::nullopt;
  // x - y == 0, and x ^ y == 0
  if (a.offset == b.offset && (is_operation(a.base, Op::sub) || is_operation(a.base, Op::bit_xor)))
    return terms.equal(operand_of(a.base, 0), operand_of(a.base, 1));
  return through_choice(terms, left, [&](Term arm) { return terms.equal(arm, right); });
}

Rewritten compare_less(Terms& terms, Term left, Term right) {
  if (left == right) return Term::truth(false);
  if (is_inside_static(terms, left) && is_inside_static(terms, right) &&
      left.index() == right.index())
    return Term::truth(left.offset() < right.offset());
  const Interval first = interval_of(terms, left);
  const Interval second = interval_of(terms, right);
  if (first.high < second.low) return Term::truth(true);
  if (first.low >= second.high) return Term::truth(false);
  return std::nullopt;
}

} // namespace

Term Terms::plus(Term base, Word offset) {
  if (offset == 0) return base;
  Sum sum = rewrite_ || !base.is_node() || base.value() ? as_sum(base) : Sum{base, 0};
  sum.offset = handoff::apply(Op::add, sum.offset, offset);
  if (sum.base == Term()) return word(sum.offset);
  if (sum.base.is_based() && sum.offset >= -Term::max_offset && sum.offset <= Term::max_offset)
    return sum.base.with_offset(sum.offset);
  return sum.offset == 0 ? sum.base : make_operation(Op::add, sum.base, word(sum.offset));
}

Term Terms::apply(Op op, Term left, Term right) {
  const std::optional<Word> left_value = left.value();
  const std::optional<Word> right_value = right.value();
  if (left_value && right_value) return word(handoff::apply(op, *left_value, *right_value));
  if (op == Op::equal) return as_word(equal(left, right));
  if (op == Op::less) return as_word(less(left, right));
  if (op == Op::uless) return as_word(unsigned_less(left, right));
  if (op == Op::add && left_value) return plus(right, *left_value);
  if (op == Op::add && right_value) return plus(left, *right_value);
  if (op == Op::sub && right_value) return plus(left, wrapping_sub(0, *right_value));
  if (!rewrite_) return make_operation(op, left, right);

  if (op == Op::add || op == Op::sub) {
    // (x + k) op (y + l) = (x op y) + (k op l), and (x + y) - x = y
    Sum a = as_sum(left);
    Sum b = as_sum(right);
    const Word offset = handoff::apply(op, a.offset, b.offset);
    if (op == Op::sub && a.base == b.base) return word(offset);
    if (op == Op::sub)
      if (const auto rest = other_addend(a.base, b.base)) return plus(*rest, offset);
    if (op == Op::add && sorts_before(b.base, a.base)) std::swap(a, b);
    return plus(make_operation(op, a.base, b.base), offset);
  }
  // x & x = x | x = x, and x ^ x = 0
  if (left == right && (op == Op::bit_and || op == Op::bit_or)) return left;
  if (left == right && op == Op::bit_xor) return {};
  if (commutes(op) && sorts_before(right, left)) std::swap(left, right);
  if (right.value())
    if (const auto result = with_constant(*this, op, left, right)) return *result;
  return make_operation(op, left, right);
}

Term Terms::equal_words(Term left, Term right) {
  if (left.value() && right.value()) return Term::truth(left == right);
  if (!rewrite_) return make_operation(Op::equal, left, right);
  if (left.value()) std::swap(left, right);
  if (const auto result = compare_equal(*this, left, right)) return *result;
  // x + k == y + l  is  x == y + (l - k)
  Sum a = as_sum(left);
  Sum b = as_sum(right);
  if (sorts_before(b.base, a.base)) std::swap(a, b);
  return make_operation(Op::equal, a.base, plus(b.base, wrapping_sub(b.offset, a.offset)));
}

Term Terms::less_words(Term left, Term right) {
  if (left.value() && right.value()) return Term::truth(*left.value() < *right.value());
  if (rewrite_)
    if (const auto result = compare_less(*this, left, right)) return *result;
  return make_operation(Op::less, left, right);
}

Term Terms::unsigned_less(Term left, Term right) {
  if (left.value() && right.value())
    return Term::truth(handoff::apply(Op::uless, *left.value(), *right.value()) != 0);
  if (!rewrite_) return make_operation(Op::uless, left, right);
  // x < x and x < 0 never hold; without a sign, the two orders agree.
  if (left == right || right == Term()) return Term::truth(false);
  if (interval_of(*this, left).low >= 0 && interval_of(*this, right).low >= 0)
    return less(left, right);
  return make_operation(Op::uless, left, right);
}

Term Terms::is_nonzero(Term value) { return differ(value, Term()); }

Term Terms::as_word(Term condition) { return ite(condition, Term::small(1), Term()); }

} // namespace handoff
