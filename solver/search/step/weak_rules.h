// How a pass models weak memory.
#pragma once

#include "solver/search/state/weak_state.h"

#include <llvm/ADT/DenseMap.h>

namespace handoff::search {

/// Which kinds of access each group of locations has had, anywhere in a pass.
///
/// Most cells are only atomic, or only read once they are shared. Accesses to those cannot race
/// with each other, and to keep them would tell many states apart. Under tso, the same goes for the
/// old values of cells that are never loaded ahead of a store. And no read that could see an old
/// value of a lock gets any further, so those values need not be kept either.
class AccessCensus {
public:
  void note(Term group, const Access& access) {
    kinds_[group.bits()] |= 1U << (2 * int(access.is_plain) + int(access.is_write));
  }
  void note_early_load(Term group) { kinds_[group.bits()] |= early_load; }
  /// A read that need not write could have seen an old value.
  void note_look_back(Term group) { kinds_[group.bits()] |= look_back; }
  void note_dropped_write(Term group) { kinds_[group.bits()] |= dropped_write; }
  bool has_look_back(Term group) const { return (kinds_.lookup(group.bits()) & look_back) != 0; }
  /// Stands for every cell that has gone.
  static Term former_cells() { return Term::truth(false); }
  /// Stands for a cell that an atomic block finds gone, although it has run ahead of a store.
  static Term cells_of_early_blocks() { return Term::truth(true); }
  void merge(const AccessCensus& other) {
    for (const auto& [group, kinds] : other.kinds_) kinds_[group] |= kinds;
  }
  bool has_conflict(Term group) const { return is_conflict(kinds_.lookup(group.bits())); }
  bool has_conflict_beyond(const AccessCensus& known) const {
    return std::ranges::any_of(kinds_, [&](const auto& entry) {
      const unsigned before = known.kinds_.lookup(entry.first);
      const bool has_missed_write =
          (entry.second & ~before & look_back) != 0 && (entry.second & dropped_write) != 0;
      return has_missed_write || (is_conflict(entry.second) && !is_conflict(before));
    });
  }

private:
  static constexpr unsigned atomic_write = 2;
  static constexpr unsigned plain_read = 4;
  static constexpr unsigned plain_write = 8;
  static constexpr unsigned early_load = 16;
  static constexpr unsigned look_back = 32;
  static constexpr unsigned dropped_write = 64;

  static bool is_conflict(unsigned kinds) {
    return (kinds & (plain_write | early_load)) != 0 ||
           ((kinds & atomic_write) != 0 && (kinds & plain_read) != 0);
  }

  llvm::DenseMap<std::uint64_t, unsigned> kinds_;
};

struct WeakRules {
  MemoryModel model = MemoryModel::c11;
  /// Only sequentially consistent executions are run, and views serve to find their races.
  bool is_interleaved = false;
  /// Each call starts with an empty view, and only a cell that comes back under the very name that
  /// it went out with synchronises. That allows more than the model does, in far fewer states.
  bool forgets_threads = false;
  /// States hold their execution graph, and must satisfy the axioms. Otherwise `seq_cst` only
  /// acquires and releases, and the cells of an atomic block are each atomic by themselves, and
  /// under tso stores run in the order in which they reach memory.
  bool keeps_graph = false;
  /// Under c11, views also keep part of the order of `seq_cst` events.
  bool orders_seq_cst = false;
  bool has_acquire_fence = true;
  bool has_seq_cst_fence = true;
  /// The past of a group is kept if this has a conflict for it. A pass that comes upon another
  /// conflict starts again.
  AccessCensus census;
};

} // namespace handoff::search
