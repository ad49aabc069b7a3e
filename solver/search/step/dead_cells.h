// Forgets the contents of cells that will not be used again, such as the link of a retired node.
//
// A guess says: while a thread is parked at this place, this field of what that local points to is
// dead. A short search marks the cells of every guess, and sees what becomes of them. A pass then
// gives an unknown value to the cells of the guesses that were borne out. That loses no execution,
// whether a guess is right or not. If the value is used after all, the pass starts again.
#pragma once

#include "solver/search/state/program.h"
#include "solver/search/symbolic/path.h"

#include <llvm/ADT/BitVector.h>

namespace handoff::search {

/// What has become of marked cells, by guess.
struct CellFates {
  llvm::BitVector used;
  llvm::BitVector overwritten; ///< Or deleted.

  void merge(const CellFates& other) {
    used |= other.used;
    overwritten |= other.overwritten;
  }
};

class DeadCells {
public:
  /// With every guess, and to learn about them.
  explicit DeadCells(const Program& program);

  bool forgets() const { return forgets_; }
  bool has_guesses() const { return guesses_.any(); }
  /// Drops the guesses that were not borne out, and forgets from now on.
  void learn(const CellFates& fates);

  /// Marks the cells that the guesses are about, but for guesses whose cells have been used.
  void mark(State& state, const CellFates& fates) const;

private:
  struct Guess {
    LocalId pointer;
    Word offset;
    int number;
  };

  std::vector<std::vector<std::vector<Guess>>> by_place_; ///< By routine and label.
  llvm::BitVector guesses_;
  bool forgets_ = false;
};

/// Follows what one transaction does with marked cells.
class DeadCellWatch {
public:
  DeadCellWatch(State& state, CellFates& fates) : marks_(state.dead_cells), fates_(fates) {}

  void before(const Command& command) {
    if (!loaded_.empty()) follow(command);
  }
  void note_load(Term cell, LocalId target);
  void note_overwrite(Term cell);
  /// A contract uses every cell that it asks for.
  void note_contract(const Path& path, const TermList& addresses);
  /// A value that outlives the transaction counts as used.
  void park(std::span<const LocalId> live);

private:
  struct Loaded {
    LocalId local;
    int guess;

    friend bool operator==(const Loaded&, const Loaded&) = default;
  };

  void follow(const Command& command);

  llvm::SmallVectorImpl<DeadCell>& marks_;
  CellFates& fates_;
  llvm::SmallVector<Loaded, 4> loaded_;
};

} // namespace handoff::search
