// What one transaction did to memory, as far as the other threads are concerned.
#pragma once

#include "models/ir/routine.h"
#include "solver/search/symbolic/path_condition.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

/// Cells, by their addresses as the state spells them.
class CellSet {
public:
  /// One name stands for all of a component's collections.
  static Term collections() { return Term::truth(true); }

  void add(Term cell) {
    if (!llvm::is_contained(cells_, cell)) cells_.push_back(cell);
  }
  void add(const CellSet& other) {
    for (const Term cell : other.cells_) add(cell);
  }
  bool is_empty() const { return cells_.empty(); }
  bool meets(const CellSet& other) const {
    return llvm::any_of(cells_, [&](Term cell) { return llvm::is_contained(other.cells_, cell); });
  }

private:
  llvm::SmallVector<Term, 12> cells_;
};

/// Something that was found of an access, which decides where its transaction ends or whether it is
/// quiet. It rests on the form of the state, so it can change when other threads take quiet steps.
struct Finding {
  enum class Question : std::uint8_t { is_private, is_unchanged };

  Label at;
  Question question;
  bool answer;
  Term cell; ///< Zero if that is not settled.

  friend bool operator==(const Finding&, const Finding&) = default;
};

struct Accesses {
  CellSet touched; ///< Read, or written with any value.
  CellSet changed; ///< Given another value, deleted or given away.
  TermList shown;  ///< The addresses that a contract has asked for.
  /// It left nothing that another thread or the history could notice, and read only cells that
  /// exist.
  bool is_quiet = true;
  llvm::SmallVector<Finding, 8> findings;
};

} // namespace handoff::search
