// What a state keeps under a weak memory model: the writes that can still be read, and who has
// seen what.
//
// An epoch is a stretch of one thread's events without a release among them, as in FastTrack
// (Flanagan and Freund, PLDI 2009). A view is the set of epochs that happen before some point. The
// numbers of epochs mean nothing, so states are compared by view_relation.h.
#pragma once

#include "models/theory/execution_graph.h"
#include "solver/search/symbolic/path_condition.h"

#include <array>
#include <bitset>

namespace handoff::search {

using Epochs = std::bitset<128>;
using MemoryView = Epochs;
/// Calls, by their index in WeakState::calls.
using CallSet = std::uint64_t;

inline bool meets(const Epochs& left, const Epochs& right) { return (left & right).any(); }

inline std::array<std::uint64_t, 2> words_of(const Epochs& epochs) {
  return {(epochs & Epochs(UINT64_MAX)).to_ullong(), (epochs >> 64).to_ullong()};
}

/// What the order of seq_cst events says of one write; see seq_cst_order.h.
struct WriteOrder {
  Epochs name;       ///< One of its own, by which the other sets hold it.
  Epochs made_after; ///< The writes that precede whatever reads it.
  Epochs used_after; ///< Those that precede whatever overwrites it.

  friend bool operator==(const WriteOrder&, const WriteOrder&) = default;
};

/// The writes that precede a thread's seq_cst events in their order.
struct ThreadOrder {
  Epochs last_event;
  Epochs last_fence;
  Epochs next_fence;

  friend bool operator==(const ThreadOrder&, const ThreadOrder&) = default;
};

struct Write {
  Term value;
  Epochs seen_in;           ///< Where it was made or read. Nothing after that reads an older one.
  MemoryView released;      ///< What a thread gains if it acquires this write.
  bool is_adjacent = false; ///< An atomic block allows no write between it and the one before.
  /// Under tso with `stale_reads`: it was made before the cell last went, or it is that loss, after
  /// which a load gives any value.
  bool is_former = false;
  bool is_loss = false;
  int merged_updates = 0; ///< How many writes right after it are not kept.
  int event = MemoryEvent::none;
  WriteOrder order;

  friend bool operator==(const Write&, const Write&) = default;
};

/// An access with which a later one could still race.
struct Access {
  bool is_write = false;
  bool is_plain = false;
  bool may_be_stale = false; ///< `stale_reads` lets it race with the end of its location.
  Epochs made_in;

  bool conflicts_with(const Access& other) const {
    return (is_write || other.is_write) && (is_plain || other.is_plain);
  }
  /// Whether whatever conflicts with `other` also conflicts with this one.
  bool is_as_strict_as(const Access& other) const {
    return is_write >= other.is_write && is_plain >= other.is_plain &&
           may_be_stale <= other.may_be_stale;
  }
  friend bool operator==(const Access&, const Access&) = default;
};

/// A cell, from when the component gains a share of it until it has none; or a collection. Under
/// tso it is kept beyond that if a stale load can overtake the loss.
struct Location {
  Term address;
  /// The locations of a group have their accesses kept, or not, together. See AccessCensus.
  Term group;
  /// A global or a collection, which has a Location only while some thread has not seen all of it.
  bool is_fixed = false;
  bool is_reused = false; ///< The component had owned its address before. Only for `stale_reads`.
  bool began_shared = false; ///< With a part share, so that its first write was the client's.
  /// Its first write happens before a view that has any of these. If empty, before every view.
  Epochs origin;
  int name = 0;                       ///< In the execution graph.
  llvm::SmallVector<Write, 1> writes; ///< In modification order.
  llvm::SmallVector<Access, 0> accesses;

  friend bool operator==(const Location&, const Location&) = default;
};

/// It outlives the thread's calls.
struct ThreadViews {
  int id = 0;
  MemoryView current;
  MemoryView acquirable; ///< What its next acquire fence will add.
  /// What its relaxed writes release. Under tso, what was in memory when its last store got there.
  MemoryView released;
  bool has_buffer = false; ///< Under tso, it has stored since its last fence.
  Epochs open;             ///< The epoch of its next event, if that has a number yet.
  int call = 0;            ///< Its last one, if calls are kept.
  CallSet made = 0;        ///< Under tso, all of those.
  ThreadOrder order;

  friend bool operator==(const ThreadViews&, const ThreadViews&) = default;
};

/// A cell that has gone out. Whoever brings it back has synchronised with that. At address zero, a
/// return with which any later call may synchronise.
struct HandOver {
  Term address;
  Epochs made_in;
  MemoryView view;
  int event = MemoryEvent::none;

  friend bool operator==(const HandOver&, const HandOver&) = default;
};

/// A call runs with no more synchronisation than the client must give it. This says what more
/// would have been possible.
struct CallViews {
  Epochs began;
  MemoryView returned; ///< Empty while it is pending.
  /// The calls that had returned when it began, less those that had seen a write which something
  /// after this call has missed.
  CallSet may_follow = 0;
  /// Under tso, the earlier calls of its thread, which precede it whatever it has missed.
  CallSet follows = 0;
  int call_event = MemoryEvent::none;
  int return_event = MemoryEvent::none;

  friend bool operator==(const CallViews&, const CallViews&) = default;
};

/// An execution graph whose events are named by thread and position, so that it is the same for all
/// the interleavings that build it.
struct NamedGraph {
  static constexpr int position_bits = 16;

  std::vector<std::vector<MemoryEvent>> threads;     ///< By id.
  std::vector<std::pair<int, int>> synchronisations; ///< Sorted.

  int next_name(int thread) const;
  /// Gives the event's name. A write goes right after `previous`, the name of a write or none.
  int add(MemoryEvent event, int previous = MemoryEvent::none);
  MemoryEvent& operator[](int name);
  ExecutionGraph numbered(std::span<const std::pair<int, int>> more_synchronisations = {}) const;

  friend bool operator==(const NamedGraph&, const NamedGraph&) = default;
};

struct WeakState {
  llvm::SmallVector<Location, 0> locations;
  llvm::SmallVector<ThreadViews, 0> threads;
  llvm::SmallVector<HandOver, 0> hand_overs;
  llvm::SmallVector<CallViews, 0> calls; ///< Beside a history, in the order in which they began.
  MemoryView memory;                     ///< Under tso, all the stores so far.
  int epochs = 0;                        ///< Numbers from here on are unused.
  bool has_order = false;                ///< Otherwise every WriteOrder and ThreadOrder is empty.
  NamedGraph graph;                      ///< Empty, unless the pass keeps it.

  /// May renumber all the others. Throws Undecided if too many have to be told apart.
  Epochs new_epoch();
  /// Drops the writes that no thread can read and the accesses with which none can race.
  void forget_the_past(bool has_unused_thread);

  friend bool operator==(const WeakState&, const WeakState&) = default;
};

/// Calls `visit` on each set of writes that precede something in the order of seq_cst events.
template <class Visit>
void for_each_preceding(WeakState& state, const Visit& visit) {
  for (auto& location : state.locations)
    for (auto& write : location.writes)
      for (auto* writes : {&write.order.made_after, &write.order.used_after}) visit(*writes);
  for (auto& thread : state.threads)
    for (auto* writes :
         {&thread.order.last_event, &thread.order.last_fence, &thread.order.next_fence})
      visit(*writes);
}

template <class Visit>
void for_each_term(WeakState& state, const Visit& visit) {
  for (Location& location : state.locations) {
    visit(location.address);
    for (Write& write : location.writes) visit(write.value);
  }
  for (HandOver& hand_over : state.hand_overs) visit(hand_over.address);
}

} // namespace handoff::search
