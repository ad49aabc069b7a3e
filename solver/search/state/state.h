// A state of the search: the schedule so far is concrete, and the data symbolic.
#pragma once

#include "solver/search/state/weak_state.h"

#include <climits>
#include <optional>

namespace handoff::search {

/// The memory of one component.
struct Store {
  /// The private globals, in the order of Program::globals; false stands for a deleted one.
  llvm::SmallVector<Term, 0> globals;
  Cells cells;     ///< All the rest. Their addresses are transferable and differ.
  TermList former; ///< Addresses once owned, kept only where reads may be stale.
  llvm::SmallVector<TermList, 1> collections; ///< A map alternates keys and values.
  llvm::SmallVector<Term, 0> layout;          ///< Frame::layout; usually empty.

  friend bool operator==(const Store&, const Store&) = default;
};

/// A call in progress, or a thread of a client.
struct Thread {
  static constexpr Label stuck = -1;

  int routine = 0; ///< Index into Program::routines.
  Label at = 0;
  int id = 0;
  int call = -1;             ///< Index into the history, if one is kept.
  bool awaits_reply = false; ///< Between the two events of a Call.
  bool is_paused = false;    ///< In the middle of a transaction, so no other thread may move.
  bool is_counted = false;   ///< The modular pass has counted this call.
  bool is_committed = false; ///< The one run that is followed has made this call.

  llvm::SmallVector<Term, 10> locals;
  TermList slots;                       ///< What the contracts carry from calls to returns.
  TermList arguments;                   ///< For a monitor.
  TermList results;                     ///< What a monitor allows the call to return.
  llvm::SmallVector<Term, 0> sleeps_on; ///< Of a sleeper: the address, and its bits.
  llvm::SmallVector<int, 4> repeats;    ///< For each loop.

  friend bool operator==(const Thread&, const Thread&) = default;
};

/// A call of a history, with its return if it has one. Only the order of the times matters.
struct CallRecord {
  static constexpr int pending = INT_MAX;

  int method = 0;
  int thread = 0;
  int called_at = 0;
  int returned_at = pending;
  llvm::SmallVector<Term, 2> arguments;
  Term result;
  Cells received;
  Cells given;

  bool is_pending() const { return returned_at == pending; }
  friend bool operator==(const CallRecord&, const CallRecord&) = default;
};

/// A cell of the subject that a guess of DeadCells has been applied to.
struct DeadCell {
  Term address;
  int guess = 0;

  friend bool operator==(const DeadCell&, const DeadCell&) = default;
};

struct State {
  bool is_started = false; ///< The initialiser has run.
  int calls = 0;
  int linked_calls = 0;          ///< Only where they are counted.
  llvm::SmallVector<int, 4> mix; ///< Calls of each method; only in a shard.
  PathCondition path_condition;
  Store store;
  llvm::SmallVector<Thread, 0> threads;
  std::optional<WeakState> weak;
  llvm::SmallVector<DeadCell, 0> dead_cells; ///< They only say which guess to blame.

  Cells extra;                                ///< The frame rule's extra state.
  llvm::SmallVector<Store, 0> specifications; ///< One for each run that a monitor keeps.
  Cells footprint; ///< The initial one, beside a history; or what is left of it, which cannot leak.
  llvm::SmallVector<CallRecord, 0> history;

  friend bool operator==(const State&, const State&) = default;
};

/// Calls `visit` on a reference to every term outside the path condition.
template <class Visit>
void for_each_term(Cells& cells, const Visit& visit) {
  for (CellTerm& cell : cells) {
    visit(cell.address);
    visit(cell.value);
  }
}

template <class Visit>
void for_each_term(Store& store, const Visit& visit) {
  for (Term& term : store.globals) visit(term);
  for_each_term(store.cells, visit);
  for (Term& term : store.former) visit(term);
  for (TermList& collection : store.collections)
    for (Term& term : collection) visit(term);
  for (Term& term : store.layout) visit(term);
}

template <class Visit>
void for_each_term(Thread& thread, const Visit& visit) {
  for (Term& term : thread.locals) visit(term);
  for (Term& term : thread.slots) visit(term);
  for (Term& term : thread.arguments) visit(term);
  for (Term& term : thread.results) visit(term);
  for (Term& term : thread.sleeps_on) visit(term);
}

template <class Visit>
void for_each_term(CallRecord& call, const Visit& visit) {
  for (Term& term : call.arguments) visit(term);
  visit(call.result);
  for_each_term(call.received, visit);
  for_each_term(call.given, visit);
}

template <class Visit>
void for_each_term(State& state, const Visit& visit) {
  for_each_term(state.store, visit);
  for (Thread& thread : state.threads) for_each_term(thread, visit);
  if (state.weak) for_each_term(*state.weak, visit);
  for (DeadCell& cell : state.dead_cells) visit(cell.address);
  for_each_term(state.extra, visit);
  for (Store& store : state.specifications) for_each_term(store, visit);
  for_each_term(state.footprint, visit);
  for (CallRecord& call : state.history) for_each_term(call, visit);
}

} // namespace handoff::search
