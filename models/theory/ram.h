// The paper's separation algebra RAM-pi and its footprints. RAM is its heaps of whole cells.
//
// Adding or subtracting shares may throw ShareOverflow.
#pragma once

#include "models/theory/history.h"
#include "models/theory/separation_algebra.h"

#include <unordered_map>

namespace handoff {

/// Why a cell cannot be added to a footprint, or subtracted from it.
struct CellConflict {
  enum class Kind : std::uint8_t {
    excess,   ///< The shares add up to more than one.
    shortage, ///< Less is held than is subtracted.
    value,    ///< A part of the cell is held, with another value.
  };

  Kind kind;
  Cell moved;
  Cell held; ///< What the footprint has of that cell; a share of zero if nothing.
};

/// How much of each cell a state has. It keeps the value of a shared cell, which nobody can change,
/// and forgets that of a whole one.
class Footprint {
public:
  Footprint() = default;
  explicit Footprint(const Heap& state);

  /// Whole cells hold zero in it.
  Heap representative() const;
  /// What the footprint has of the cell at this address; a share of zero if nothing.
  Cell held_at(Word address) const;
  /// These two go cell by cell, so they also find the conflict between two entries for one cell.
  std::optional<CellConflict> add(const Heap& state);
  std::optional<CellConflict> subtract(const Heap& state);

  friend bool operator==(const Footprint&, const Footprint&) = default;

private:
  std::optional<CellConflict> move(const Heap& state, bool inwards);
  void hold(Cell cell);

  std::unordered_map<Word, Cell> cells_;
};

/// Heaps with fractional shares.
struct RamPi {
  using State = Heap;
  using Footprint = handoff::Footprint;
  using Conflict = CellConflict;

  static std::optional<Heap> compose(const Heap& left, const Heap& right);
  static std::optional<Heap> subtract(const Heap& whole, const Heap& part);
};

static_assert(FootprintAlgebra<RamPi>);

} // namespace handoff
