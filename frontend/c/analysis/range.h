// Sets of words as strided intervals, and the core form's operations on them.
#pragma once

#include "models/theory/word.h"

#include <compare>

namespace handoff::c {

/// The words `low`, `low + stride` and so on up to `high`, in signed order.
struct Range {
  Word low = 0;
  Word high = -1;
  Word stride = 0; ///< Zero unless there are several words.

  static Range of(Word value) { return {value, value}; }
  static Range between(Word low, Word high);
  static Range any() { return {INT64_MIN, INT64_MAX, 1}; }
  static Range of(Domain domain);

  bool is_empty() const { return low > high; }
  bool is_constant() const { return low == high; }
  bool has_at_most(Word count) const;
  bool contains(Word value) const;
  /// The greatest power of two, up to 2^62, that divides every word.
  Word alignment() const;

  /// Those from `least` to `most`.
  Range clamped(Word least, Word most) const;
  /// Without the word, if it is at either end.
  Range without(Word value) const;
  /// Those that are multiples of a power of two.
  Range multiples_of(Word power) const;

  template <class Visit>
  void for_each(const Visit& visit) const {
    if (is_empty()) return;
    for (Word value = low; visit(value), value != high;) value += stride;
  }

  friend auto operator<=>(const Range&, const Range&) = default;
};

Range join(const Range& first, const Range& second);
/// Covers both, in a way that cannot go on growing for long.
Range widen(const Range& old, const Range& arriving);
/// Covers the result for every pair of operands.
Range apply(Op op, const Range& left, const Range& right);

/// The remainder that is not negative.
constexpr Word floor_mod(Word value, Word modulus) { return (value % modulus + modulus) % modulus; }

} // namespace handoff::c
