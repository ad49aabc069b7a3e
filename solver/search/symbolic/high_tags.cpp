// Tags in the top bits of an address, which the facts show to be clear in the address itself.
#include "solver/search/symbolic/high_tags.h"

#include <bit>

namespace handoff::search {
namespace {

constexpr int max_tag_depth = 8;
constexpr int least_tag_bit = 48;

/// Of a variable that is the address of a cell, plus a constant: the bits from `first` up, if they
/// are the same for all its values.
std::optional<Word> bits_from(const PathCondition& path_condition, Term word, Word first) {
  const auto [base, offset] = as_sum(word);
  const ValidRange* range = base.is_variable() ? path_condition.range_of(base) : nullptr;
  if (range == nullptr || first < least_tag_bit || first > 63) return std::nullopt;
  const Word mask = apply(Op::shl, -1, first);
  const Word least = apply(Op::add, 1 - range->low, offset) & mask;
  const Word greatest = apply(Op::add, max_address - range->high, offset) & mask;
  return least == greatest ? std::optional(least) : std::nullopt;
}

std::optional<Term> apply_to_address(Terms& terms, const PathCondition& path_condition, Op op,
                                     Term left, Word right) {
  const bool is_bitwise = op == Op::bit_and || op == Op::bit_or || op == Op::bit_xor;
  if (!is_bitwise && op != Op::lshr && op != Op::zero_extend) return std::nullopt;
  const std::optional<Word> tag =
      bits_from(path_condition, left, is_bitwise ? std::countr_zero(std::uint64_t(right)) : right);
  if (!tag) return std::nullopt;
  const Word changed = apply(op, *tag, right);
  if (op == Op::bit_and || op == Op::lshr) return terms.word(changed);
  return terms.plus(left, apply(Op::sub, changed, *tag));
}

Term untag(Terms& terms, const PathCondition& path_condition, Term term, int depth) {
  if (!term.is_node() || depth == 0) return term;
  if (is_node_of(term, Node::Kind::negation)) {
    const Term inner = untag(terms, path_condition, operand_of(term, 0), depth - 1);
    return inner == operand_of(term, 0) ? term : terms.negate(inner);
  }
  if (!is_node_of(term, Node::Kind::operation)) return term;
  const Op op = term.node().op;
  const Term left = untag(terms, path_condition, operand_of(term, 0), depth - 1);
  const Term right = untag(terms, path_condition, operand_of(term, 1), depth - 1);
  if (const std::optional<Word> constant = right.value())
    if (const auto plain = apply_to_address(terms, path_condition, op, left, *constant))
      return *plain;
  if (left == operand_of(term, 0) && right == operand_of(term, 1)) return term;
  if (op == Op::equal) return terms.equal(left, right);
  if (op == Op::less) return terms.less(left, right);
  return op == Op::uless ? terms.unsigned_less(left, right) : terms.apply(op, left, right);
}

} // namespace

Term without_high_tags(Terms& terms, const PathCondition& path_condition, Term term) {
  return untag(terms, path_condition, term, max_tag_depth);
}

} // namespace handoff::search
