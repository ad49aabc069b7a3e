// One thread's reads, writes and fences under c11 or tso, on the locations of a WeakState.
//
// Under c11 this is the usual machine with views (Kang, Hur, Lahav, Vafeiadis and Dreyer, POPL
// 2017), without promises. Under tso a store is made when it reaches memory, and a load that
// overtakes it sees memory as it was at some time since the thread last looked (after Abdulla,
// Atig, Bouajjani and Ngo, CONCUR 2016).
#pragma once

#include "solver/search/step/memory.h"
#include "solver/search/step/seq_cst_order.h"
#include "solver/search/step/weak_rules.h"

namespace handoff::search {

class ViewMachine {
public:
  /// The thread gets empty views if it has none. A race is raised in `memory`.
  ViewMachine(Memory& memory, WeakState& state, const WeakRules& rules, AccessCensus& census,
              int thread);

  Term read(Location& location, const command::Load& load);
  /// Gives whether the new write is the last in modification order.
  bool write(Location& location, Term value, MemoryOrder order);
  /// A `seq_cst` read-modify-write of the last write, without a value.
  void update_last(Location& location);
  void fence(MemoryOrder order);
  void begin_block(command::BeginAtomic begin = {});
  void end_block();
  void doubt_fault_of_early_block();
  /// The block of the next read cannot end without a write to its cell.
  void expect_write() { will_write_ = true; }

  /// Under tso, before a load. With an empty buffer, the thread sees memory as it is now.
  void look_at_memory(Term group);
  /// Under tso a loss is like a store of any value, which a stale load may overtake.
  void write_loss(Location& location);
  /// Gives `location`, which begins now, the past of its address.
  void continue_from(const Location& lost, Location& location);
  /// Chooses what a stale load reads of that past. Null if it reads the present cell instead.
  const Write* read_former(Location& location, MemoryOrder order);

  /// Raises a race, or keeps the access for those to come.
  void access(Location& location, Access access);
  /// The location ends. Every access to it must happen before this, or be in `more`.
  void end(Location& location, const MemoryView& more);
  /// Rules out that a call which happens before this point followed a return with one of these.
  void miss(const Epochs& missed);

  /// The epoch of the next event.
  Epochs now();
  /// Ends the epoch, and gives what those who synchronise with this point have seen.
  MemoryView release();
  /// Adds an event of this thread to the graph, if that is kept, and gives its name.
  int log(MemoryEvent event, int previous = MemoryEvent::none);

  ThreadViews& views() const { return views_; }
  /// Whether the thread has released nothing since the location began, so that any access by
  /// another thread would be a fault. Under tso, an old pointer sees the stores to a reused cell.
  bool is_private(const Location& location) const {
    return location.origin.any() && location.origin == views_.open && !location.began_shared &&
           !(is_tso() && location.is_reused);
  }
  /// Whether another thread could tell what this one has done.
  bool has_written() const { return has_written_; }
  /// How often the thread has done more than to see, or to write back what it read.
  int effects() const { return effects_; }

private:
  /// A location that the current atomic block has touched.
  struct Touch {
    Term address;
    int write;                           ///< The one that it last read or made.
    const command::Load* load = nullptr; ///< Null if it began with a store.
    bool is_settled = true;              ///< False while the order of that load is open.
    int event = MemoryEvent::none;
  };

  bool is_tso() const { return rules_.model == MemoryModel::tso; }
  SeqCstOrder seq_cst_order() const { return {state_, views_, rules_.has_seq_cst_fence}; }
  Touch* touch_of(const Location& location);
  Location* location_of(const Touch& touch) const;
  int oldest_readable(const Location& location) const;
  int oldest_present(const Location& location) const; ///< Since the cell last came in.
  int choose_read(const Location& location, MemoryOrder order);
  int choose_predecessor(const Location& location, bool goes_last);
  void pass_over_later_writes(const Location& location, int write);
  void follow_in_memory(const Write& write);
  void settle(Location& location, Touch& touch, MemoryOrder order);
  Write released_write(const Location& location, int predecessor, MemoryOrder order);
  Write buffered_write(const Location& location, bool is_private, MemoryOrder order);
  void drain_buffer();
  bool merge_update(Location& location, int write, Term next_value);

  Memory& memory_;
  Path& path_;
  WeakState& state_;
  const WeakRules& rules_;
  AccessCensus& census_;
  ThreadViews& views_;
  llvm::SmallVector<Touch, 2> touches_;
  int block_depth_ = 0;
  int block_ = MemoryEvent::none;
  bool block_has_stored_ = false; ///< Under tso, where its stores reach memory together.
  command::BeginAtomic begin_;
  /// Under tso, the view before the block, for as long as that has not fenced.
  std::optional<MemoryView> view_before_block_;
  bool has_written_ = false;
  bool will_write_ = false;
  int effects_ = 0;
};

} // namespace handoff::search
