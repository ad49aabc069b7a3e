// Chooses how the client synchronises its calls, once their execution is known.
//
// More synchronisation only forbids executions, so calls run with the least. A history must then be
// linearizable under every set of edges from returns to calls that its execution still allows.
// The edges are not independent: one strengthens all that happens after its call.
#pragma once

#include "solver/search/linearize/history_checker.h"

namespace handoff::search {

/// For each of WeakState::calls, some earlier ones.
using CallRelation = llvm::SmallVector<CallSet, 16>;

struct Synchronisation {
  HistoryVerdict verdict = HistoryVerdict::linearizable;
  /// If refuted: the returns that each call synchronises with, and all the calls that precede it.
  CallRelation edges;
  CallRelation precedence;
};

/// `check` decides the history under a precedence. If the state has an execution graph, the edges
/// must keep to the axioms of the model too.
Synchronisation
find_refuting_synchronisation(const WeakState& state, MemoryModel model,
                              llvm::function_ref<HistoryVerdict(const CallRelation&)> check);

} // namespace handoff::search
