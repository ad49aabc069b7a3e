// Tests when the code runs what the views of C++ suppose (see Area): that a load finds no pointer
// which was stored through a view that it does not see.
//
// Most loads need no test, since the other views store no further pointers in their places. For the
// rest, the cell gets a second one, its stamp, with a bit for each view. A store of a pointer sets
// the bits of the views that do not see it, and a load through one of those is then beyond a limit.
#pragma once

#include "frontend/c/analysis/summary.h"

namespace handoff::c {

/// From a cell to its stamp. No pointer into a block finds a stamp, even as a header.
constexpr Word stamp_offset = 4 * max_object_bytes;

class Stamps {
public:
  Stamps(Areas& areas, Summary& summary) : areas_(areas), summary_(summary) {}

  /// Forgets the accesses, and the stamps.
  void clear();
  /// Notes a load of one cell. Gives the bits of its stamp that it must test.
  Word note_load(const Targets& targets, int bytes, const Snapshot* now);
  /// Notes a store to one cell. Gives the bits of its stamp that it must set.
  Word note_store(const Targets& targets, int bytes);
  /// Gives stamps to the places of the accesses that test or set bits. Only the library's own
  /// blocks have room for them; elsewhere, the views come to see each other. Gives whether the code
  /// must be lowered again.
  bool place();

  bool has_any(AreaId block) const { return stamped_.contains(block); }
  /// The offsets of the cells of a block that have stamps.
  std::vector<Word> cells_in(AreaId block, const Shape& shape) const;
  Shape added_to(Shape shape, AreaId block) const;

private:
  using Access = std::pair<Targets, int>;

  Word bits_of(const std::set<AreaId>& readers) const;
  std::set<AreaId> blind_to(const Access& store);
  void give_stamps(const Access& access, const std::set<AreaId>& readers);

  Areas& areas_;
  Summary& summary_;
  std::map<Access, std::set<AreaId>> loads_; ///< With the areas in which each may miss a pointer.
  std::set<Access> stores_;
  Targets tested_; ///< Those areas, and where in them, when the stamps were placed.
  std::map<AreaId, std::set<Word>> stamped_;
};

} // namespace handoff::c
