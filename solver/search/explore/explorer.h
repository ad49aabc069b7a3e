// Visits every state within the bounds: by number of calls, and then breadth first.
//
// Going by calls deepens the bounds in one run and makes the first violation a shortest one.
// Threads expand a level together, and its successors are stored in a fixed order, so the result
// does not depend on their number.
#pragma once

#include "solver/search/explore/worker.h"

#include <deque>

namespace handoff::search {

struct Exploration {
  enum class End : std::uint8_t {
    passed,
    violated,
    unproved,          ///< The monitor has no run of the specification left.
    specification_cut, ///< Nothing is violated, but some history could not be decided.
    too_large,
  };

  End end = End::passed;
  ViolationKind kind = ViolationKind::assertion;
  Route route; ///< To the violation.
  Reached reached;
  Generality generality; ///< Of a pass.

  std::shared_ptr<const StateTable> states; ///< Of a pass with a monitor: all that it visited.
};

struct FinishedPass {
  Exploration exploration;
  PassRules rules; ///< Those under which its route leads to the violation.
};

struct ExplorerHooks {
  std::uint64_t max_states = UINT64_MAX;
  std::uint64_t* states = nullptr; ///< Counts them, even if the pass is cut off.
  /// All executions with so many calls have passed.
  std::function<void(int calls)> on_layer;
  /// Each state that is visited, and how to get its route.
  std::function<void(const State&, llvm::function_ref<Route()>)> on_state;
};

/// Uses one thread for each solver. If a loop that is not counted repeats too often, adds it to
/// `rules.counted_loops` and starts again; and likewise for accesses that were not kept.
Exploration explore(const Setup& setup, PassRules& rules, std::deque<SolverCache>& solvers,
                    const ExplorerHooks& hooks);

} // namespace handoff::search
