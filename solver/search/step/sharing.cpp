#include "solver/search/step/sharing.h"

#include <llvm/ADT/STLExtras.h>

#include <utility>

namespace handoff::search {
namespace {

/// The variables that can be reached from some roots through cells.
class Reach {
public:
  Reach(const Store& store, const Path& path, std::uint32_t published)
      : path_(path), marked_(path.path_condition().variables) {
    std::fill_n(marked_.begin(), std::min<std::size_t>(published, marked_.size()), true);
    unreached_.reserve(store.cells.size());
    for (const CellTerm& cell : store.cells) unreached_.push_back(&cell);
  }

  template <class Roots>
  void add(const Roots& roots) {
    for (const Term root : roots) mark(root);
  }

  /// Whether the cell at this address is reached.
  bool includes(Term address) const {
    address = path_.resolve(address);
    return !address.is_variable() || marked_[address.index()] || !has_many_values(address);
  }

  void follow_cells() {
    while (std::exchange(has_grown_, false))
      llvm::erase_if(unreached_, [&](const CellTerm* cell) {
        if (!includes(cell->address)) return false;
        mark(cell->address);
        mark(cell->value);
        return true;
      });
  }

private:
  void mark(Term term) {
    if (term.is_variable() || term.is_node())
      for_each_variable(path_.resolve(term), [&](Term variable) {
        has_grown_ |= !std::exchange(marked_[variable.index()], true);
      });
  }

  const Path& path_;
  llvm::SmallVector<bool, 640> marked_;
  llvm::SmallVector<const CellTerm*, 64> unreached_;
  bool has_grown_ = true;
};

} // namespace

Sharing sharing_of(const State& state, const Thread& running, const Path& path, Term address,
                   std::uint32_t published) {
  address = path.resolve(address);
  if (address.is_address() && path.terms().statics()[address.index()].is_per_thread)
    return Sharing::own;
  if (!address.is_variable() || address.index() < published) return Sharing::shared;

  Reach reach(state.store, path, published);
  reach.add(state.store.globals);
  for (const TermList& collection : state.store.collections) reach.add(collection);
  reach.follow_cells();
  if (reach.includes(address)) return Sharing::shared;
  // An address that is not free might be guessed.
  reach.add(state.path_condition.literals);
  reach.follow_cells();
  if (reach.includes(address)) return Sharing::shared;

  for (const Thread& thread : state.threads) {
    if (&thread == &running) continue;
    reach.add(thread.locals);
    reach.add(thread.slots);
  }
  reach.follow_cells();
  const bool is_whole = llvm::any_of(state.store.cells, [&](const CellTerm& cell) {
    return path.resolve(cell.address) == address && cell.share.is_whole();
  });
  // Any other access by a pointer that merely may alias this one can also fault, and is reported.
  // A stale read cannot fault, so it has to be ruled out here.
  const bool may_be_read_stale = llvm::any_of(state.store.former, [&](Term former) {
    return reach.includes(former) && !path.is_known_apart(path.resolve(former), address);
  });
  return is_whole && !may_be_read_stale && !reach.includes(address) ? Sharing::own
                                                                    : Sharing::other_threads;
}

} // namespace handoff::search
