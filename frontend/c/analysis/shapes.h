// The cells that an area has as a whole, and how `free` tells which block it is given.
#pragma once

#include "frontend/c/analysis/cells.h"
#include "frontend/c/analysis/stamps.h"

namespace handoff::c {

/// A block that `free` could take for another kind has one more cell, which names its area. It is
/// so far from the rest that no pointer into a block finds the header of that block.
constexpr Word header_offset = 2 * max_object_bytes + 1;
/// If the size of the area varies, the header has the block's own from this bit on.
constexpr Word header_size_shift = 32;

/// The cells as they lie from an address that is `skew_of(area)` bytes before the block.
Shape skewed(Shape shape, const Area& area);

class Shapes {
public:
  Shapes(const Areas& areas, Cells& cells, const Stamps& stamps)
      : areas_(areas), cells_(cells), stamps_(stamps) {}

  void clear();
  void note_free(const Targets& targets);
  /// After Cells::split(), and again after Stamps::place().
  void add_headers();

  bool has_header(AreaId area) const { return headers_.contains(area); }
  /// With its header, if it has one, but without stamps.
  Shape shape_of(AreaId id);

  /// Of an area whose size varies: ascending, the least size that has each shape.
  std::vector<std::pair<Word, Shape>> shapes_by_size(AreaId id);

  struct Freed {
    /// The kinds of block. With several, or with a header, that decides.
    std::vector<AreaId> areas;
    bool reads_header = false;
    bool is_ambiguous = false;
  };
  Freed blocks_freed(const Targets& targets);

private:
  Word size_of(AreaId id) const;
  std::vector<Word> offsets_of(AreaId id);

  const Areas& areas_;
  Cells& cells_;
  const Stamps& stamps_;
  std::set<Targets> freed_;
  std::set<AreaId> headers_;
};

} // namespace handoff::c
