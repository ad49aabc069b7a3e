// The values that a word may have: numbers, and addresses in areas of memory.
//
// Of a narrow integer only the low bits are described, as only those are ever used.
#pragma once

#include "frontend/c/analysis/range.h"

#include <map>

namespace handoff::c {

/// Index into Areas.
using AreaId = int;
/// The offsets that a pointer may have in each area.
using Targets = std::map<AreaId, Range>;

/// User addresses on x86-64 have so many bits. Code may keep a tag above them.
constexpr int address_bits = 47;
/// No address is smaller than this. A tag in the low bits, or a mask that rounds an address, is.
constexpr Word page_bytes = 4096;
/// Offsets stop here, far outside any area.
constexpr Word max_offset = Word{1} << 40;

struct ValueSet {
  Range numbers = Range::any();
  Targets targets;
  /// The word holds only some bits of an address, or has them in other places. `numbers` then
  /// covers all its values, and `targets` says where it points if it is put together again.
  bool is_scrambled = false;
  /// It was scrambled once, or its offsets were taken from a type. An access through it is then
  /// taken to land anywhere in its areas.
  bool is_guessed = false;
  /// It is null, or into the block that this call has allocated last in its area. Never so in
  /// memory.
  bool is_new = false;

  static ValueSet none() { return {Range{}}; }
  static ValueSet of(Word number) { return {Range::of(number)}; }
  static ValueSet address(AreaId area) { return {Range{}, {{area, Range::of(0)}}}; }

  bool has_addresses() const { return !targets.empty() && !is_scrambled; }
  bool has_exact_offsets() const { return !is_scrambled && !is_guessed; }
  /// All its values, addresses included.
  Range range() const { return has_addresses() ? Range::any() : numbers; }
  bool operator==(const ValueSet&) const = default;
};

Range any_offset();

ValueSet join(ValueSet first, const ValueSet& second);
ValueSet widen(ValueSet old, const ValueSet& arriving);
/// A word that is made of parts of this one.
ValueSet scrambled(ValueSet value);
/// The pointer after any of these numbers of bytes is added to it.
ValueSet displaced(const ValueSet& pointer, const Range& bytes);

} // namespace handoff::c
