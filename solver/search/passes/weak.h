// The passes that run the subject under a weak memory model.
#pragma once

#include "solver/search/explore/explorer.h"

namespace handoff::search {

/// Whether every execution is sequentially consistent unless one of those has a data race. That
/// holds where all accesses are plain or `seq_cst` (Theorem 4 of the RC11 paper).
bool is_sequential_unless_racy(const Setup& setup);

/// Tells which pass is about to run.
using OnPass = llvm::function_ref<void(const char* name)>;

/// Looks for faults and c11's races in the sequentially consistent executions.
FinishedPass explore_races(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
                           const ExplorerHooks& hooks, OnPass on_pass);

/// Runs machines that allow less and less beyond the problem's model, up to the first that passes
/// or has a violation that the model allows.
FinishedPass explore_weakly(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
                            const ExplorerHooks& hooks, OnPass on_pass);

} // namespace handoff::search
