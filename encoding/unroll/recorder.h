// The Machine of the formula engine: it follows one thread, and records its events.
#pragma once

#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

/// A cell that the thread holds, and whose value no other thread can have changed.
struct KnownCell {
  Space space;
  Term address;
  Term value;
  bool is_whole;
};

inline Threshold some_share() { return Threshold::above(Share()); }

/// How far a thread has got, on all the paths that lead to one place.
struct Cursor {
  Term path = Term::truth(true);
  int thread = 0;
  int atomic_step = 0;
  int atomic_depth = 0; ///< Inner ones are part of the outermost.
  std::vector<KnownCell> known;
  std::vector<std::size_t> block_accesses; ///< See Operation::earlier_in_block.
  command::BeginAtomic begin;              ///< Of the outermost open block.
  /// The shared state has been changed since this was last reset.
  Term changed = Term::truth(false);
};

class Recorder : public Machine {
public:
  Recorder(Workspace& shared, const Component& component, Events& events, bool is_subject);

  Workspace& workspace;
  Terms& terms;
  Cursor cursor;
  /// Whether a store first reads the cell, to see if it changes anything.
  bool compares_stores = false;
  /// The command that is being run, for its memory orders.
  const Command* command = nullptr;

  /// The initialiser and specifications run under sequential consistency.
  MemoryModel memory_model() const { return cursor.thread == 0 ? MemoryModel::sc : memory_model_; }
  bool is_weak() const { return memory_model() != MemoryModel::sc; }
  bool has_stale_reads() const { return component_.stale_reads; }
  /// These record operations, and so do nothing under sequential consistency.
  void fence(MemoryOrder order);
  void note_action(Operation::Kind kind, bool is_of_callee);
  /// Says that the last access is in an iteration which may be dropped. False if none may be.
  bool guess_that_it_cannot_race();

  void begin_atomic_step(command::BeginAtomic begin = {});
  void end_atomic_step();
  /// The reads from here on share the guess of this part of the model.
  void guess_reads_as(const void* owner) { site_ = {owner}; }
  /// Starts an event, in an atomic step that the caller ends. The step is valid until the next one.
  Step& begin_event(const void* owner);
  Point here();
  Term tid() const { return terms.word(cursor.thread); }

  Term choose(Domain domain) override;
  void assume(Term condition) override;
  void require(Term condition) override { fault_unless(condition, ViolationKind::assertion); }
  Term load(Term address, command::Load::Needs needs) override;
  void store(Term address, Term value) override;
  void discard(Term address) override;
  /// Only for `new`.
  void gain(Term address, Term value, Share share) override;
  Term collect(const command::Collect& operation, Term key, Term value) override;

  /// Whether a fault of this kind only shows that a cell is not held under its own name.
  bool is_guessed(ViolationKind violation) const;
  void fault_unless(Term condition, ViolationKind violation);
  /// Paths on which the condition fails end in this stop.
  void stop_unless(Term condition, Stop stop);
  /// Counts towards the limit on the size of an unrolling; throws std::length_error beyond it.
  void grow();

  /// Whether the share that is held meets the threshold.
  Term holds(Space space, Term address, Threshold threshold, Cells besides = {});
  /// The value of a cell, where the condition holds. There, a share of it must be held.
  Term read_where(Term condition, Space space, Term address);
  /// Composes the heap with a cell; only paths on which that is defined go on.
  /// `is_fresh` says that its address was chosen in this atomic step, and that it has no guard.
  void receive(const GuardedCell& cell, bool is_fresh = false);
  void change_share(Space space, const GuardedCell& cell);
  void write_where(Term condition, Space space, Term address, Term value);

  /// For a space in which every cell is wholly held.
  Term read_register(Space space, Term address);
  void write_register(Space space, Term address, Term value);

private:
  Access access(Space space, Term address, Term condition = Term::truth(true));
  Access access_by_code(Term address);
  Term ask(Demand demand);
  Term holds_for_code(Term address, Threshold threshold, bool ignores_losses = false);
  Term read(const Access& where, int least_sight);
  Term read_stale(Term address);
  void require_share(Term address, Threshold threshold);
  void require_whole(Term address);

  Operation& note(Operation::Kind kind, Access where);
  Operation& note_access(Operation::Kind kind, const Access& where, MemoryOrder order);
  void note_load(const Access& where);
  void note_store(const Access& where, bool is_update);
  void note_gain(const Write& write, const GuardedCell& cell, Term was_owned);
  void note_loss(const GuardedCell& cell);
  void note_use_of_collection(int collection);
  void note_miss(Term address, Term is_held);
  void finish_transfers();
  void stop_going_by_name();

  KnownCell* find_known(Space space, Term address);
  void forget(Space space, Term address);
  bool is_always_owned(Term address) const;

  const Component& component_;
  Events& events_;
  MemoryModel memory_model_;
  std::size_t first_unfinished_ = 0; ///< Of the operations.
  bool deletes_;
  bool goes_by_name_; ///< See own_names_of().
  Site site_;
  int size_ = 0;
};

} // namespace handoff::unrolling
