// The core form's operations on value sets.
//
// A result keeps the areas of its operands unless no bit of an address can be left in it. It keeps
// their offsets as a guess where bits are moved or masked, and has any offset after arithmetic.
#include "frontend/c/analysis/operations.h"

#include <algorithm>
#include <bit>

namespace handoff::c {
namespace {

constexpr Word address_mask = (Word{1} << address_bits) - 1;

bool is_comparison(Op op) { return op == Op::equal || op == Op::less || op == Op::uless; }
bool is_bitwise(Op op) { return op == Op::bit_and || op == Op::bit_or || op == Op::bit_xor; }
bool is_arithmetic(Op op) { return op <= Op::urem; }

Word power_above(Word value) { return Word(std::bit_ceil(std::uint64_t(value) + 1)); }

/// The client's objects are taken to be as aligned as the code's tags need.
Word alignment_of(const Area& area) {
  return area.kind == Area::Kind::client ? std::max<Word>(area.alignment, word_bytes)
                                         : area.alignment;
}

/// The bits of an address that an operation with `operand` may change, if they are all low.
std::optional<Range> low_bits_changed(Op op, const Range& operand) {
  if (op == Op::bit_and && !operand.is_constant()) return std::nullopt;
  const Range bits = apply(Op::zero_extend, op == Op::bit_and ? Range::of(~operand.low) : operand,
                           Range::of(address_bits));
  return bits.high < page_bytes ? std::optional(bits) : std::nullopt;
}

Range tagged(Op op, const Range& offsets, const Range& bits, Word alignment) {
  const Word span = power_above(bits.high);
  if (op == Op::bit_and && alignment >= span) return apply(op, offsets, Range::of(~bits.low));
  if (op == Op::bit_and) {
    const Word step = std::min(alignment, (bits.low + 1) & ~bits.low);
    return apply(Op::sub, apply(op, offsets, Range::of(-step)),
                 Range::between(0, span - step).multiples_of(step));
  }
  if (alignment >= span && offsets.has_at_most(8) && bits.has_at_most(8))
    return apply(op, offsets, bits);
  const bool only_adds = op == Op::bit_or || (alignment >= span && offsets.alignment() >= span);
  return apply(Op::add, offsets, Range::between(only_adds ? 0 : 1 - span, span - 1));
}

/// Of `pointer op operand`, where the result is still an address or holds no part of one.
std::optional<ValueSet> on_address(const Areas& areas, Op op, const ValueSet& pointer,
                                   const Range& operand) {
  if (op == Op::add) return displaced(pointer, operand);
  if (op == Op::sub) return displaced(pointer, apply(Op::sub, Range::of(0), operand));
  // The low bits of an address are those of its offset, as far as its block is aligned.
  const Word modulus = op == Op::urem ? operand.low : apply(Op::add, operand.low, 1);
  if ((op == Op::urem || op == Op::bit_and) && operand.is_constant() && modulus > 0 &&
      modulus <= page_bytes && std::has_single_bit(std::uint64_t(modulus))) {
    Range bits = apply(op, pointer.numbers, operand);
    for (const auto& [id, offsets] : pointer.targets) {
      const bool is_known = pointer.has_exact_offsets() && areas[id].kind != Area::Kind::client &&
                            areas[id].kind != Area::Kind::function &&
                            !areas[id].is_open_to_client();
      const Range starts =
          Range::between(0, modulus - 1)
              .multiples_of(
                  is_known ? std::min(std::max(areas[id].alignment, areas[id].rounded_to), modulus)
                           : 1);
      bits = join(
          bits,
          apply(op, apply(Op::add, apply(Op::add, starts, Range::of(skew_of(areas[id]))), offsets),
                operand));
    }
    return ValueSet{bits};
  }
  const bool is_shift_right = op == Op::lshr || op == Op::ashr;
  const bool keeps_only_tag =
      (is_shift_right && operand.low >= address_bits) ||
      (op == Op::bit_and && operand.is_constant() && (operand.low & address_mask) < page_bytes);
  if (keeps_only_tag) return ValueSet{apply(op, Range::any(), operand)};
  ValueSet result{apply(op, pointer.numbers, operand), pointer.targets, false, pointer.is_guessed};
  if ((op == Op::sign_extend || op == Op::zero_extend) && operand.low >= address_bits)
    return result;
  const std::optional<Range> bits = is_bitwise(op) ? low_bits_changed(op, operand) : std::nullopt;
  if (!bits) return std::nullopt;
  for (auto& [id, offsets] : result.targets) {
    const Area& area = areas[id];
    const Range skew = Range::of(skew_of(area));
    offsets = apply(Op::sub,
                    tagged(op, apply(Op::add, offsets, skew), *bits,
                           std::max(alignment_of(area), area.rounded_to)),
                    skew)
                  .clamped(-max_offset, max_offset);
  }
  return result;
}

/// The offsets of two addresses that certainly lie in one block, and have no tag above them.
std::optional<std::pair<Range, Range>> in_one_block(const Areas& areas, const ValueSet& left,
                                                    const ValueSet& right) {
  for (const ValueSet* side : {&left, &right}) {
    if (side->targets.size() != 1 || !side->numbers.is_empty() || !side->has_exact_offsets())
      return std::nullopt;
    const auto& [id, offsets] = *side->targets.begin();
    if (id != left.targets.begin()->first || areas[id].is_many || areas[id].is_packed ||
        areas[id].is_tagged || !offsets.is_constant() || offsets.low < 0 ||
        offsets.low > areas[id].size)
      return std::nullopt;
  }
  return {{left.targets.begin()->second, right.targets.begin()->second}};
}

/// Of `(p + 63) & -64`. A mask that takes a tag off a pointer comes without such a sum.
void note_rounding(Areas& areas, const ValueSet& pointer, const Range& mask) {
  constexpr Word most = 256;
  if (!mask.is_constant() || mask.low >= 0 || mask.low < -most ||
      !std::has_single_bit(std::uint64_t(-mask.low)) || !pointer.has_exact_offsets())
    return;
  for (const auto& [id, offsets] : pointer.targets)
    if (offsets.is_constant() && offsets.low >= -mask.low - 1 && offsets.low % 2 != 0)
      areas.learn_rounding(id, -mask.low);
}

/// Whether the operation concerns only bits that are clear in the address of every cell.
bool is_above_addresses(Op op, const Range& number, bool is_right) {
  constexpr int first = address_bits + 3;
  if (op == Op::lshr) return is_right && number.low >= first;
  const Range flipped = apply(Op::bit_xor, number, Range::of(-1));
  return is_bitwise(op) && (number.alignment() >= Word{1} << first ||
                            (number.is_constant() && flipped.alignment() >= Word{1} << first));
}

bool fits_in(const ValueSet& value, int bits) {
  return value.range().low >= -(Word{1} << bits) && value.range().high < Word{1} << bits;
}

} // namespace

ValueSet apply(const Areas& areas, Op op, const ValueSet& left, const ValueSet& right) {
  if (left.targets.empty() && right.targets.empty())
    return {apply(op, left.numbers, right.numbers)};
  if ((commutes(op) || op == Op::equal) && right.has_addresses() && !left.has_addresses())
    return apply(areas, op, right, left);
  if (is_comparison(op) || op == Op::sub)
    if (const auto offsets = in_one_block(areas, left, right))
      return {apply(op, offsets->first, offsets->second)};
  // No address is null, or near it.
  if (op == Op::equal && left.has_addresses() && right.targets.empty() &&
      right.numbers.is_constant() && right.numbers.low > -page_bytes &&
      right.numbers.low < page_bytes)
    return {Range::between(0, left.numbers.contains(right.numbers.low) ? 1 : 0)};
  ValueSet result{apply(op, left.range(), right.range())};
  if (is_comparison(op)) return result;
  const bool may_replace =
      !right.targets.empty() && (op == Op::bit_xor || right.range() == Range::any());
  if (left.has_addresses() && !may_replace)
    if (std::optional<ValueSet> exact = on_address(areas, op, left, right.numbers)) return *exact;

  for (const ValueSet* operand : {&left, &right}) {
    // Arithmetic on a few bits of an address makes a hash or a counter, and never an address.
    if (is_arithmetic(op) && fits_in(*operand, 16)) continue;
    const bool is_distance = op == Op::sub && left.has_addresses() && right.has_addresses();
    for (const auto& [area, offsets] : operand->targets) {
      Range moved = offsets;
      if (op == Op::bit_and || op == Op::lshr || op == Op::ashr)
        moved = join(moved, apply(Op::bit_and, offsets, Range::of(-word_bytes)));
      if (is_arithmetic(op) && !is_distance && !fits_in(*operand, 32)) moved = any_offset();
      result.targets[area] = join(result.targets[area], moved);
    }
  }
  result.is_scrambled = !result.targets.empty();
  return result;
}

void observe(Areas& areas, Op op, const ValueSet& left, const ValueSet& right) {
  if (op == Op::bit_and) {
    note_rounding(areas, left, right.range());
    note_rounding(areas, right, left.range());
  }
  // Any operation can test against an address that was negated or complemented first.
  if (is_comparison(op) || op == Op::sub || op == Op::bit_xor || left.is_scrambled ||
      right.is_scrambled) {
    areas.note_test(left, right, op == Op::equal);
    areas.note_test(right, left, op == Op::equal);
  }
  // Only a pointer into the middle of a block can equal one to a block that overlaps it.
  const auto is_start = [](const auto& target) { return target.second == Range::of(0); };
  if (op == Op::equal && (!left.has_addresses() || !right.has_addresses() ||
                          (std::ranges::all_of(left.targets, is_start) &&
                           std::ranges::all_of(right.targets, is_start))))
    return;
  if (!left.has_addresses() && !right.has_addresses()) return;
  const bool are_both_addresses = left.has_addresses() && right.has_addresses();
  const Range& number = (left.has_addresses() ? right : left).numbers;
  const bool is_low_remainder = op == Op::urem && left.has_addresses() && number.is_constant() &&
                                std::has_single_bit(std::uint64_t(number.low));
  const bool compares = are_both_addresses && (is_comparison(op) || op == Op::sub);
  if (!are_both_addresses &&
      (op == Op::add || op == Op::sub || is_bitwise(op) || is_low_remainder) &&
      number.low > -page_bytes * page_bytes && number.high < page_bytes * page_bytes)
    return;
  for (const ValueSet* operand : {&left, &right})
    for (const auto& [area, offsets] : operand->targets) {
      if (!compares) areas.learn(area, &Area::is_tagged);
      if (compares || are_both_addresses || !is_above_addresses(op, number, left.has_addresses()))
        areas.learn(area, compares ? &Area::is_compared : &Area::is_packed);
    }
}

} // namespace handoff::c
