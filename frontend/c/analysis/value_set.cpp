// The values that a word may have (Balakrishnan and Reps's value sets, CC 2004).
#include "frontend/c/analysis/value_set.h"

namespace handoff::c {
namespace {

constexpr Word max_exact_steps = 16;

template <class Merge>
ValueSet merge_sets(ValueSet first, const ValueSet& second, const Merge& merge) {
  first.is_scrambled |= second.is_scrambled && !first.has_addresses();
  if (first.is_scrambled != second.is_scrambled && !second.targets.empty())
    first = scrambled(std::move(first));
  first.is_guessed |= second.is_guessed;
  first.is_new = (first.is_new || first.targets.empty()) &&
                 (second.is_new || second.targets.empty()) && (first.is_new || second.is_new);
  first.numbers = merge(first.numbers, second.numbers);
  for (const auto& [area, offsets] : second.targets) {
    Range& known = first.targets[area];
    const Word least = join(known, offsets).low;
    known = merge(known, offsets).clamped(-max_offset, max_offset);
    // One that is far outside any area need not be widened again.
    if (known.high >= INT32_MAX - known.stride && known.stride > 0)
      known = Range{known.low, max_offset - floor_mod(max_offset - known.low, known.stride),
                    known.stride};
    // An offset that falls cannot do so for long near the start, where a header should be spared.
    if (least > 0 && least <= max_exact_steps * known.stride)
      known = known.clamped(least, max_offset);
  }
  return first;
}

} // namespace

Range any_offset() { return Range::between(-max_offset, max_offset); }

ValueSet join(ValueSet first, const ValueSet& second) {
  return merge_sets(std::move(first), second,
                    [](const Range& one, const Range& other) { return join(one, other); });
}

ValueSet widen(ValueSet old, const ValueSet& arriving) {
  return merge_sets(std::move(old), arriving,
                    [](const Range& one, const Range& other) { return widen(one, other); });
}

ValueSet scrambled(ValueSet value) {
  value.numbers = Range::any();
  value.is_scrambled = !value.targets.empty();
  value.is_new = false;
  return value;
}

ValueSet displaced(const ValueSet& pointer, const Range& bytes) {
  // A distance that is always huge changes a tag above the address.
  Range distance = bytes.clamped(-max_offset, max_offset);
  if (distance.is_empty()) distance = apply(Op::sign_extend, bytes, Range::of(address_bits));
  ValueSet result{apply(Op::add, pointer.numbers, bytes)};
  result.is_guessed = !pointer.has_exact_offsets();
  result.is_new = pointer.is_new;
  // A distance as large as an address may cancel it.
  if (bytes.low < -max_offset || bytes.high > max_offset) result.numbers = Range::any();
  for (const auto& [area, offsets] : pointer.targets)
    if (const Range moved = apply(Op::add, offsets, distance).clamped(-max_offset, max_offset);
        !moved.is_empty())
      result.targets[area] = moved;
  return result;
}

} // namespace handoff::c
