// Part of RC11's order on seq_cst accesses and fences (psc), on the writes of a WeakState.
//
// That order need not be the one in which threads run, so each event keeps the set of writes that
// precede it. A write that is not seq_cst stands for the next seq_cst fence of its thread. An
// access that misses a write precedes it, and the step is dropped if that closes a cycle. Only
// edges of psc are drawn, so no execution is lost. Those that pass through happens-before between
// threads are left out.
#pragma once

#include "solver/search/state/weak_state.h"

namespace handoff::search {

class SeqCstOrder {
public:
  SeqCstOrder(WeakState& state, ThreadViews& thread, bool has_fences)
      : state_(state), thread_(thread.order), has_fences_(has_fences) {}

  /// These give false if the order has a cycle. `write` is the index of the one that was read or
  /// has just been made.
  bool read(Location& location, int write, MemoryOrder order);
  bool write(Location& location, int write, MemoryOrder order);
  void fence();

private:
  bool access(Location& location, int write, MemoryOrder order, const Epochs& preceding);

  WeakState& state_;
  ThreadOrder& thread_;
  bool has_fences_; ///< Whether the code has a seq_cst fence at all.
};

} // namespace handoff::search
