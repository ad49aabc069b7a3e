#include "encoding/term_shape.h"

namespace handoff {
namespace {

Interval interval_of_width(Word bits, bool has_sign) {
  if (bits >= 64) return {};
  const Word half = Word{1} << (bits - 1);
  return has_sign ? Interval{-half, half - 1} : Interval{0, half - 1 + half};
}

Interval interval_of_base(Term base) {
  if (base.is_variable())
    return interval_of_width(width_of(base.domain()), is_signed(base.domain()));
  if (is_choice_of_constants(base)) {
    const Word then = *operand_of(base, 1).value();
    const Word otherwise = *operand_of(base, 2).value();
    return {std::min(then, otherwise), std::max(then, otherwise)};
  }
  if (!is_node_of(base, Node::Kind::operation)) return {};
  const std::optional<Word> right = operand_of(base, 1).value();
  if (!right) return {};
  switch (base.node().op) {
  case Op::sign_extend: return interval_of_width(*right, true);
  case Op::zero_extend: return interval_of_width(*right, false);
  case Op::bit_and: return *right >= 0 ? Interval{0, *right} : Interval{};
  case Op::urem: return *right > 0 ? Interval{0, *right - 1} : Interval{};
  default: return {};
  }
}

} // namespace

Sum as_sum(Term word) {
  if (word.is_based()) return {word.with_offset(0), word.offset()};
  if (const auto value = word.value()) return {Term(), *value};
  if (is_operation(word, Op::add))
    if (const auto offset = operand_of(word, 1).value()) return {operand_of(word, 0), *offset};
  return {word, 0};
}

Interval interval_of(const Terms& terms, Term word) {
  const auto [base, offset] = as_sum(word);
  if (base == Term()) return {offset, offset};
  Interval result = interval_of_base(base);
  if (base.is_address()) {
    const Static& object = terms.statics()[base.index()];
    const Window window = object.window();
    result = {window.first, window.end - object.size};
  }
  const bool wraps = __builtin_add_overflow(result.low, offset, &result.low) ||
                     __builtin_add_overflow(result.high, offset, &result.high);
  return wraps ? Interval{} : result;
}

Word base_alignment(const Terms& terms, Term base) {
  if (base.is_address()) return terms.statics()[base.index()].shape.alignment;
  return base.is_variable() ? alignment_of(base.domain()) : 1;
}

bool always_lies_in(const Terms& terms, Domain domain, Term value) {
  if (domain == Domain::any) return true;
  const Word alignment = alignment_of(domain);
  if (alignment == 1) {
    const auto [low, high] = interval_of(terms, value);
    return contains(domain, low) && contains(domain, high);
  }
  const auto [base, offset] = as_sum(value);
  return offset % alignment == 0 && (base == Term() || base_alignment(terms, base) >= alignment);
}

} // namespace handoff
