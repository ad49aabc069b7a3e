// What the type of an area says of each of its bytes, and what the accesses then add.
#pragma once

#include "frontend/c/analysis/areas.h"

namespace handoff::c {

namespace mark {
constexpr unsigned cut = 1;       ///< No cell goes on from the byte before.
constexpr unsigned live = 2;      ///< It holds data: it is not padding that nothing reads.
constexpr unsigned covered = 4;   ///< It is settled which cell it belongs to.
constexpr unsigned start = 8;     ///< A cell begins here, unless an access covers the byte.
constexpr unsigned declared = 16; ///< It has a cell, if only an unused one, as contracts expect.
constexpr unsigned solid = 32;    ///< Inside a scalar that a client may own, so it cannot be cut.
constexpr unsigned absent = 64;   ///< Padding that a client may own, so it cannot have a cell.
} // namespace mark

using Marks = std::vector<std::uint8_t>;

struct ByteMap {
  Word first = 0; ///< The offset of marks[0].
  Word end = 0;
  Marks marks; ///< With one more, for the cut at the end.
  /// Contracts name its cells by its type, so they cannot follow the accesses.
  bool is_pinned = false;

  std::uint8_t& at(Word offset) { return marks[offset - first]; }
  std::uint8_t at(Word offset) const { return marks[offset - first]; }
  /// Whether a cell that holds data begins here.
  bool begins_cell(Word offset) const;
};

/// For the offsets from `first` up to `end`. A payload is whatever follows the first object of the
/// area's type, if that is not more of the same.
ByteMap map_bytes(const Types& types, const Area& area, Word first, Word end, bool has_payload);

} // namespace handoff::c
