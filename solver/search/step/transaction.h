// Runs one thread for one transaction: as far as it can go before another thread could notice.
//
// After Lipton's reduction, a transaction is any number of commands that may be delayed (`new`,
// private accesses), at most one that others can see, and any number that may be brought forward
// (private accesses, `delete` of private cells). Under weak memory, WeakMemory says which accesses
// those are.
#pragma once

#include "solver/search/step/dead_cells.h"
#include "solver/search/step/memory.h"
#include "solver/search/step/movers.h"
#include "solver/search/step/progress_rules.h"
#include "solver/search/step/sharing.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace handoff::search {

class WeakMemory;

enum class Granularity : std::uint8_t {
  event, ///< One event, or one atomic block.
  transaction,
  alone, ///< To the end, since no other thread runs.
};

struct TransactionRules {
  Granularity granularity = Granularity::transaction;
  /// Each loop may repeat this often, or its constant trip count; see repeat_limit().
  int repeats = 0;
  /// Loops, numbered as in Code, that are held to `unroll` instead.
  const std::vector<bool>* counted = nullptr;
  int unroll = 0;
  bool counts_linked_calls = false;
  /// If empty, every cell is shared.
  llvm::function_ref<Sharing(Term address)> sharing;
  WeakMemory* weak = nullptr; ///< If set, it runs the events, and `sharing` is not used.
  /// If set, a thread that has to wait parks where it waits, and one that loops parks in the loop.
  const ProgressRules* progress = nullptr;
  bool allows_spurious = true;
  std::span<Thread> threads; ///< Those that it can wake.
  const MoverRules* movers = nullptr;
  bool notes_findings = false; ///< In Memory::accesses().
  DeadCellWatch* dead_cells = nullptr;
};

struct Transaction {
  enum class End : std::uint8_t {
    parked,    ///< Before its next event, or unable ever to go on.
    at_return, ///< The caller deals with these two.
    at_call,
    nowhere, ///< The path died or faulted, or the transaction cannot be taken now.
  };

  End end = End::nowhere;
  bool was_visible = false;
  /// Where it changed shared memory, and can return without going round a loop again.
  llvm::SmallVector<Label, 4> committed_writes;
  int linked_calls = 0;
  bool has_linked_return = false;
  bool has_chosen = false; ///< It passed a `nondet()`.
  /// Only under ProgressRules: it found that it has to wait; or that, or it repeated a loop.
  bool has_waited = false;
  bool may_recur = false;
  bool spins = false; ///< It is stuck in a loop that changes nothing.
  int cut_loop = -1;  ///< The loop of this routine whose bound stopped it.
};

Transaction run_transaction(Memory& memory, Thread& thread, const TransactionRules& rules);

/// Zeroes what a parked thread will not read again.
void forget_dead_locals(const Program& program, Thread& thread);

/// The value of the Return that the thread is at.
Term result_of(Memory& memory, Thread& thread);

} // namespace handoff::search
