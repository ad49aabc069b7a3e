#include "solver/search/symbolic/bit_tests.h"

#include "encoding/term_shape.h"

namespace handoff::search {
namespace {

constexpr Word word_bits = 64;

/// How many low bits the word has in common with its operand, if it extends one.
std::optional<Word> kept_bits(Term word) {
  if (!is_operation(word, Op::zero_extend) && !is_operation(word, Op::sign_extend))
    return std::nullopt;
  return operand_of(word, 1).value();
}

class BitTests {
public:
  explicit BitTests(Terms& terms) : terms_(terms) {}

  /// For `word & (1 << k)` and `(word >> k) & 1`, cut to no fewer than `width` bits.
  std::optional<Term> is_nonzero(Term test, Word width) {
    if (const auto bits = kept_bits(test))
      return is_nonzero(operand_of(test, 0), std::min(width, *bits));
    if (!is_operation(test, Op::bit_and)) return std::nullopt;
    for (const int side : {0, 1})
      if (const auto number = single_bit(operand_of(test, side));
          number && is_below(*number, width))
        return bit(operand_of(test, 1 - side), *number);
    const Term shifted = operand_of(test, 0);
    if (operand_of(test, 1) == Term::small(1) && width > 0 &&
        (is_operation(shifted, Op::lshr) || is_operation(shifted, Op::ashr)) &&
        is_below(operand_of(shifted, 1), word_bits))
      return bit(operand_of(shifted, 0), operand_of(shifted, 1));
    return std::nullopt;
  }

private:
  bool is_below(Term number, Word limit) const {
    const Interval interval = interval_of(terms_, number);
    return interval.low >= 0 && interval.high < limit;
  }

  /// The k of a word that is `1 << k`.
  std::optional<Term> single_bit(Term word) const {
    if (is_operation(word, Op::shl) && operand_of(word, 0) == Term::small(1) &&
        is_below(operand_of(word, 1), word_bits))
      return operand_of(word, 1);
    if (!is_operation(word, Op::zero_extend)) return std::nullopt;
    const std::optional<Term> number = single_bit(operand_of(word, 0));
    return number && is_below(*number, kept_bits(word).value_or(0)) ? number : std::nullopt;
  }

  std::optional<Term> bit(Term word, Term number) {
    constexpr int most_nodes = 200;
    if (++nodes_ > most_nodes) return std::nullopt;
    if (const std::optional<Word> value = word.value()) {
      const Word unreached = Word(~std::uint64_t{1} << interval_of(terms_, number).high);
      if ((*value & ~unreached) == 0 || (*value | unreached) == -1)
        return Term::truth((*value & 1) != 0);
      return std::nullopt;
    }
    if (const auto bits = kept_bits(word); bits && is_below(number, *bits))
      return bit(operand_of(word, 0), number);
    if (const auto other = single_bit(word)) return terms_.equal(*other, number);
    if (!is_operation(word, Op::bit_and) && !is_operation(word, Op::bit_or) &&
        !is_operation(word, Op::bit_xor))
      return std::nullopt;
    const std::optional<Term> left = bit(operand_of(word, 0), number);
    const std::optional<Term> right = bit(operand_of(word, 1), number);
    if (!left || !right) return std::nullopt;
    if (is_operation(word, Op::bit_xor)) return terms_.ite(*left, terms_.negate(*right), *right);
    return is_operation(word, Op::bit_and) ? terms_.both(*left, *right)
                                           : terms_.either(*left, *right);
  }

  Terms& terms_;
  int nodes_ = 0;
};

} // namespace

std::optional<Term> without_bit_test(Terms& terms, Term atom) {
  if (!is_operation(atom, Op::equal) || operand_of(atom, 1) != Term()) return std::nullopt;
  const std::optional<Term> is_set = BitTests(terms).is_nonzero(operand_of(atom, 0), word_bits);
  return is_set ? std::optional(terms.negate(*is_set)) : std::nullopt;
}

} // namespace handoff::search
