// What the Recorder adds under weak memory: the nodes of the execution graph.
#include "encoding/unroll/recorder.h"

namespace handoff::unrolling {

Operation& Recorder::note(Operation::Kind kind, Access where) {
  grow();
  where.is_by_name = goes_by_name_ && where.space == heap_space;
  Operation& operation = events_.operations.emplace_back(Operation{where, kind});
  operation.step = events_.steps.size() - 1;
  operation.is_in_block = cursor.atomic_depth > 1;
  operation.fences = cursor.begin.fences;
  return operation;
}

Operation& Recorder::note_access(Operation::Kind kind, const Access& where, MemoryOrder order) {
  Operation& operation = note(kind, where);
  operation.order = order;
  operation.earlier_in_block = cursor.block_accesses;
  cursor.block_accesses.push_back(events_.operations.size() - 1);
  return operation;
}

void Recorder::note_load(const Access& where) {
  if (!is_weak()) return;
  const auto& load = std::get<command::Load>(*command);
  if (load.is_constant) return;
  Operation& operation = note_access(Operation::Kind::load, where, load.order);
  operation.failure_order = load.failure_order;
  operation.is_whole = load.needs == command::Load::Needs::whole;
  operation.may_be_stale = load.needs == command::Load::Needs::former_share;
}

void Recorder::note_store(const Access& where, bool is_update) {
  if (!is_weak()) return;
  note_access(Operation::Kind::store, where, std::get<command::Store>(*command).order).is_update =
      is_update;
}

bool Recorder::guess_that_it_cannot_race() {
  if (workspace.preparation.guesses.level(idle_iterations_of(component_)) > 0) return false;
  events_.operations.back().may_be_dropped = true;
  return true;
}

/// It is a read-modify-write of a register that is apart from those of the elements.
void Recorder::note_use_of_collection(int collection) {
  if (!is_weak()) return;
  const Space space = space_of_collection(collection);
  const Term address = terms.word(-1);
  note_access(Operation::Kind::load, access(space, address), MemoryOrder::seq_cst).is_in_block =
      true;
  write_where(Term::truth(true), space, address, Term());
  note_access(Operation::Kind::store, events_.writes.back(), MemoryOrder::seq_cst).is_in_block =
      true;
}

void Recorder::note_gain(const Write& write, const GuardedCell& cell, Term was_owned) {
  if (!is_weak()) return;
  Operation& gain = note(Operation::Kind::gain, write);
  gain.reached = terms.both(cursor.path, cell.guard);
  gain.is_whole = cell.share.is_whole();
  gain.is_boundary = gain.is_whole ? Term::truth(true) : write.reached;
  gain.was_owned = was_owned;
}

void Recorder::note_loss(const GuardedCell& cell) {
  if (!is_weak()) return;
  const bool is_whole = (Share() - cell.share).is_whole();
  const Term is_boundary =
      is_whole ? Term::truth(true) : terms.negate(holds(heap_space, cell.address, some_share()));
  Operation& loss = note(Operation::Kind::loss, access(heap_space, cell.address, cell.guard));
  loss.is_whole = is_whole;
  loss.is_boundary = is_boundary;
}

void Recorder::note_miss(Term address, Term is_held) {
  Access& miss = events_.misses.emplace_back(access_by_code(address));
  miss.reached = terms.both(miss.reached, terms.negate(is_held));
}

/// The cells of one event move together or not at all.
void Recorder::finish_transfers() {
  for (; first_unfinished_ < events_.operations.size(); ++first_unfinished_)
    if (Operation& it = events_.operations[first_unfinished_]; it.is_transfer())
      it.reached = terms.both(it.reached, cursor.path);
}

void Recorder::fence(MemoryOrder order) {
  if (!is_weak()) return;
  begin_atomic_step();
  note(Operation::Kind::fence, access(heap_space, Term())).order = order;
  end_atomic_step();
}

void Recorder::note_action(Operation::Kind kind, bool is_of_callee) {
  if (is_weak()) note(kind, access(heap_space, Term())).is_of_callee = is_of_callee;
}

} // namespace handoff::unrolling
