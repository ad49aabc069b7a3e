#include "solver/search/step/view_machine.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

ThreadViews& views_of(WeakState& state, int thread) {
  auto* found = std::ranges::find(state.threads, thread, &ThreadViews::id);
  return found != state.threads.end() ? *found : state.threads.emplace_back(ThreadViews{thread});
}

bool knows_origin(const MemoryView& view, const Location& location) {
  return location.origin.none() || meets(location.origin, view);
}

int last_of(const Location& location) { return int(location.writes.size()) - 1; }

/// In the graph, a location that is written when the cell comes back after this loss. A load that
/// gives any value must miss that write.
int comeback_of(const Location& location, const Write& loss) {
  return loss.event != MemoryEvent::none ? loss.event : -2 - location.name;
}

/// They come first.
int former_writes_of(const Location& location) {
  return int(std::ranges::find(location.writes, false, &Write::is_former) -
             location.writes.begin());
}

} // namespace

ViewMachine::ViewMachine(Memory& memory, WeakState& state, const WeakRules& rules,
                         AccessCensus& census, int thread)
    : memory_(memory), path_(memory.path()), state_(state), rules_(rules), census_(census),
      views_(views_of(state, thread)) {}

Epochs ViewMachine::now() {
  if (views_.open.none()) {
    const Epochs epoch = state_.new_epoch();
    views_.open = epoch;
    views_.current |= epoch;
  }
  return views_.open;
}

MemoryView ViewMachine::release() {
  views_.open.reset();
  return is_tso() ? views_.current | views_.released : views_.current;
}

int ViewMachine::log(MemoryEvent event, int previous) {
  if (!rules_.keeps_graph || !memory_.is_running()) return MemoryEvent::none;
  event.thread = views_.id;
  if (block_depth_ > 0 && block_ == MemoryEvent::none) block_ = state_.graph.next_name(views_.id);
  event.block = block_;
  return state_.graph.add(event, previous);
}

void ViewMachine::access(Location& location, Access access) {
  if (is_tso() || is_private(location) || !memory_.is_running()) return;
  const auto is_unordered = [&](const Access& earlier) {
    return earlier.conflicts_with(access) && !meets(earlier.made_in, views_.current);
  };
  const bool may_be_early = access.may_be_stale && location.is_reused;
  if (!(may_be_early || knows_origin(views_.current, location)) ||
      llvm::any_of(location.accesses, is_unordered))
    return memory_.raise(ViolationKind::data_race);
  census_.note(location.group, access);
  if (!rules_.census.has_conflict(location.group)) return;
  access.made_in = now();
  if (llvm::none_of(location.accesses, [&](const Access& earlier) {
        return earlier.made_in == access.made_in && earlier.is_as_strict_as(access);
      })) {
    location.accesses.push_back(access);
    ++effects_;
  }
}

void ViewMachine::end(Location& location, const MemoryView& more) {
  if (Touch* touch = touch_of(location)) touch->address = Term();
  if (is_tso() || is_private(location) || !memory_.is_running()) return;
  census_.note(location.group, {.is_write = true, .is_plain = true});
  const auto is_unordered = [&](const Access& earlier) {
    return !earlier.may_be_stale && !meets(earlier.made_in, views_.current | more);
  };
  if (!knows_origin(views_.current, location) || llvm::any_of(location.accesses, is_unordered))
    memory_.raise(ViolationKind::data_race);
}

void ViewMachine::miss(const Epochs& missed) {
  CallSet too_late = 0;
  for (std::size_t index = 0; index < state_.calls.size(); ++index)
    too_late |= CallSet(meets(state_.calls[index].returned, missed)) << index;
  for (CallViews& call : state_.calls)
    if (meets(call.began, views_.current)) call.may_follow &= ~too_late;
}

ViewMachine::Touch* ViewMachine::touch_of(const Location& location) {
  auto* found = std::ranges::find(touches_, location.address, &Touch::address);
  return found != touches_.end() ? found : nullptr;
}

/// Null if the block has deleted it.
Location* ViewMachine::location_of(const Touch& touch) const {
  auto* found = std::ranges::find(state_.locations, touch.address, &Location::address);
  return found != state_.locations.end() ? found : nullptr;
}

int ViewMachine::oldest_readable(const Location& location) const {
  int oldest = last_of(location);
  while (oldest > 0 && !meets(location.writes[oldest].seen_in, views_.current)) --oldest;
  return oldest;
}

int ViewMachine::oldest_present(const Location& location) const {
  return std::max(oldest_readable(location), former_writes_of(location));
}

/// The last write is tried first, so that a counterexample has no more stale reads than it needs.
int ViewMachine::choose_read(const Location& location, MemoryOrder order) {
  if (const Touch* touch = touch_of(location)) return touch->write;
  // A plain read that could see an earlier write is a race.
  if (order == MemoryOrder::plain && !is_tso()) return last_of(location);
  return last_of(location) - path_.pick(last_of(location) - oldest_present(location) + 1);
}

int ViewMachine::choose_predecessor(const Location& location, bool goes_last) {
  const int last = last_of(location);
  const auto has_room = [&](int write) {
    return write == last || (!goes_last && !location.writes[write + 1].is_adjacent);
  };
  if (const Touch* touch = touch_of(location)) {
    if (!has_room(touch->write)) path_.abandon();
    return touch->write;
  }
  llvm::SmallVector<int, 8> places;
  for (int write = last, oldest = oldest_present(location); write >= oldest; --write)
    if (has_room(write)) places.push_back(write);
  return places[path_.pick(int(places.size()))];
}

void ViewMachine::pass_over_later_writes(const Location& location, int write) {
  if (write == last_of(location)) return;
  Epochs missed;
  int lag = 0;
  for (int later = write + 1; later <= last_of(location); ++later) {
    missed |= location.writes[later].seen_in;
    // What a cell came back with is no write of its own in a schedule.
    lag += int(!location.writes[later - 1].is_loss) + location.writes[later].merged_updates;
  }
  if (Recording* recording = memory_.recording()) recording->moves.back().lag += lag;
  miss(missed);
}

void ViewMachine::look_at_memory(Term group) {
  if (views_.has_buffer || rules_.keeps_graph)
    census_.note_early_load(group);
  else
    views_.current |= state_.memory;
}

/// A write that the thread knows already may be its own, and still in its buffer.
void ViewMachine::follow_in_memory(const Write& write) {
  if (!meets(write.seen_in, views_.current)) views_.current |= write.released;
}

void ViewMachine::write_loss(Location& location) {
  Write loss = buffered_write(location, /*is_private=*/false, MemoryOrder::plain);
  if (!rules_.keeps_graph) loss.released = state_.memory;
  view_before_block_.reset(); // The loads of its block do not wait for it.
  loss.is_loss = true;
  loss.event = log({.kind = MemoryEvent::Kind::write, .location = location.name},
                   location.writes.back().event);
  location.origin.reset();
  location.writes.push_back(loss);
  for (Write& write : location.writes) write.is_former = true;
}

void ViewMachine::continue_from(const Location& lost, Location& location) {
  const Write& loss = lost.writes.back();
  // Every thread knows the first write, and no longer whether it is its own.
  if (lost.writes.size() > 1) follow_in_memory(loss);
  log({.kind = MemoryEvent::Kind::read, .location = lost.name, .reads_from = loss.event});
  log({.kind = MemoryEvent::Kind::write, .location = comeback_of(lost, loss)});
  views_.has_buffer = !rules_.keeps_graph;
  location.group = lost.group;
  location.name = lost.name;
  // In the graph, to read what the cell came back with is to read its loss.
  location.writes.front().event = loss.event;
  location.writes.front().released = loss.released;
  location.writes.front().seen_in = location.origin;
  location.writes.insert(location.writes.begin(), lost.writes.begin(), lost.writes.end());
}

const Write* ViewMachine::read_former(Location& location, MemoryOrder order) {
  look_at_memory(location.group);
  // What the cell came back with may still be in a buffer, even if this thread's own is empty.
  if (!knows_origin(views_.current, location))
    census_.note_early_load(AccessCensus::former_cells());
  const int formers = former_writes_of(location);
  const int newest = std::min(formers, last_of(location));
  const int oldest = oldest_readable(location);
  if (oldest >= formers) return nullptr;
  const int index = newest - path_.pick(newest - oldest + 1);
  if (index == formers) return nullptr;
  pass_over_later_writes(location, index);
  if (index > 0) follow_in_memory(location.writes[index]);
  log({.kind = MemoryEvent::Kind::read,
       .order = std::min(order, MemoryOrder::relaxed),
       .location = location.name,
       .reads_from = location.writes[index].event});
  if (location.writes[index].is_loss)
    log({.kind = MemoryEvent::Kind::read,
         .location = comeback_of(location, location.writes[index])});
  return &location.writes[index];
}

Term ViewMachine::read(Location& location, const command::Load& load) {
  const bool is_locked = is_tso() && block_depth_ > 0 && touches_.empty() &&
                         begin_.fences == command::BeginAtomic::Fences::if_it_updates &&
                         load.order != MemoryOrder::plain &&
                         load.needs == command::Load::Needs::whole;
  if (is_locked) drain_buffer();
  if (is_tso() && !is_private(location)) look_at_memory(location.group);
  if (!std::exchange(will_write_, false) && oldest_readable(location) < last_of(location))
    census_.note_look_back(location.group);
  const int index = choose_read(location, load.order);
  pass_over_later_writes(location, index);
  Write& write = location.writes[index];
  if (index > 0 && is_tso()) {
    follow_in_memory(write);
  } else if (index > 0 && !meets(write.seen_in, views_.current)) {
    const Epochs epoch = now();
    write.seen_in |= epoch;
  }

  const MemoryOrder order = load.failure_order.value_or(load.order);
  Touch touch{location.address, index, &load, false};
  if (block_depth_ == 0 || order == load.order || touch_of(location) != nullptr)
    settle(location, touch, order);
  const MemoryOrder on_tso =
      is_locked ? MemoryOrder::seq_cst : std::min(order, MemoryOrder::relaxed);
  touch.event = log({.kind = MemoryEvent::Kind::read,
                     .order = is_tso() ? on_tso : order,
                     .location = location.name,
                     .reads_from = write.event});
  if (block_depth_ > 0 && touch_of(location) == nullptr) touches_.push_back(touch);
  return write.value;
}

/// What a read acquires happens before the read, so its races are judged only after that.
void ViewMachine::settle(Location& location, Touch& touch, MemoryOrder order) {
  touch.is_settled = true;
  if (is_tso()) return;
  if (touch.event != MemoryEvent::none) state_.graph[touch.event].order = order;
  if (rules_.orders_seq_cst && !seq_cst_order().read(location, touch.write, order)) path_.abandon();
  const MemoryView& released = location.writes[touch.write].released;
  if (acquires(order))
    views_.current |= released;
  else if (order != MemoryOrder::plain && rules_.has_acquire_fence)
    views_.acquirable |= released;
  access(location, {.is_plain = order == MemoryOrder::plain,
                    .may_be_stale = touch.load->needs == command::Load::Needs::former_share});
}

Write ViewMachine::released_write(const Location& location, int predecessor, MemoryOrder order) {
  Write write{.seen_in = now()};
  if (order == MemoryOrder::plain) return write;
  write.released = releases(order) ? release() : views_.released;
  const Touch* touch = touch_of(location);
  write.is_adjacent = touch != nullptr;
  if (touch != nullptr && touch->load != nullptr)
    write.released |= location.writes[predecessor].released;
  return write;
}

void ViewMachine::drain_buffer() {
  views_.current |= views_.released;
  views_.has_buffer = false;
  view_before_block_.reset();
}

Write ViewMachine::buffered_write(const Location& location, bool is_private, MemoryOrder order) {
  Write write{.seen_in = now()};
  if (!is_private && !rules_.keeps_graph) {
    views_.released = state_.memory |= views_.current;
    if (rules_.census.has_conflict(location.group)) write.released = state_.memory;
    views_.has_buffer = true;
  }
  if (!is_private) {
    if (rules_.keeps_graph) write.released = views_.current;
    block_has_stored_ = block_depth_ > 0;
    if (block_depth_ == 0) views_.open.reset();
  }
  if (order == MemoryOrder::seq_cst) drain_buffer();
  return write;
}

/// An update is about to follow this write, so only a read that does not write could see it again.
/// The write is needless if no such read looks back, as at a lock. It is also needless if it merely
/// repeats the one before, as when an exchange spins: a read of that one only synchronises less.
bool ViewMachine::merge_update(Location& location, int write, Term next_value) {
  if (write == 0 || rules_.keeps_graph) return false;
  const Write& update = location.writes[write];
  Write& before = location.writes[write - 1];
  if (!(update.is_adjacent || is_tso()) || before.is_former) return false;
  const Term value = path_.resolve(update.value);
  if (value != path_.resolve(before.value) || value != next_value) {
    if (rules_.census.has_look_back(location.group)) return false;
    census_.note_dropped_write(location.group);
  }
  before.seen_in |= update.seen_in;
  before.order = {write > 1 ? before.order.name | update.order.name : Epochs(),
                  before.order.made_after & update.order.made_after,
                  before.order.used_after | update.order.used_after};
  before.merged_updates += 1 + update.merged_updates;
  location.writes.erase(&update);
  return true;
}

bool ViewMachine::write(Location& location, Term value, MemoryOrder order) {
  Touch* touch = touch_of(location);
  if (touch != nullptr && !touch->is_settled) settle(location, *touch, touch->load->order);
  const bool is_own = is_private(location) && (is_tso() || !releases(order));
  // Whoever could still read an earlier write would race, or is not being looked for.
  const bool hides_the_past =
      is_own || rules_.is_interleaved ||
      (is_tso() ? !rules_.keeps_graph && !rules_.census.has_conflict(location.group)
                : order == MemoryOrder::plain);
  const int predecessor =
      choose_predecessor(location, hides_the_past || (is_tso() && !rules_.keeps_graph));
  access(location, {.is_write = true, .is_plain = order == MemoryOrder::plain});
  if (!memory_.is_running()) return false;
  pass_over_later_writes(location, predecessor);

  const bool is_last = predecessor == last_of(location);
  const Write& previous = location.writes[predecessor];
  if (is_tso() && block_depth_ > 0 && order != MemoryOrder::plain &&
      begin_.fences != command::BeginAtomic::Fences::never)
    order = MemoryOrder::seq_cst;
  Write write = is_tso() ? buffered_write(location, is_own, order)
                         : released_write(location, predecessor, order);
  write.value = value;
  write.event = log({.kind = MemoryEvent::Kind::write, .order = order, .location = location.name},
                    previous.event);
  has_written_ = has_written_ || !is_own;
  if (!is_own && (touch == nullptr || path_.resolve(previous.value) != value)) ++effects_;

  int index = hides_the_past ? former_writes_of(location) : predecessor + 1;
  if (!hides_the_past && touch != nullptr && merge_update(location, predecessor, value)) --index;

  if (hides_the_past) location.writes.truncate(index);
  location.writes.insert(location.writes.begin() + index, write);
  if (rules_.orders_seq_cst && !seq_cst_order().write(location, index, order)) path_.abandon();
  if (touch != nullptr)
    touch->write = index;
  else if (block_depth_ > 0)
    touches_.push_back({location.address, index});
  return is_last;
}

void ViewMachine::update_last(Location& location) {
  static const command::Load load{.needs = command::Load::Needs::whole,
                                  .order = MemoryOrder::seq_cst};
  begin_block();
  read(location, load);
  write(location, Term(), MemoryOrder::seq_cst);
  location.writes.erase(location.writes.begin(), location.writes.end() - 1);
  if (Touch* touch = touch_of(location)) touch->write = 0;
  end_block();
}

void ViewMachine::fence(MemoryOrder order) {
  log({.kind = MemoryEvent::Kind::fence, .order = order});
  if (is_tso()) {
    if (order == MemoryOrder::seq_cst) drain_buffer();
    return;
  }
  if (rules_.orders_seq_cst && order == MemoryOrder::seq_cst) seq_cst_order().fence();
  if (acquires(order)) views_.current |= std::exchange(views_.acquirable, {});
  if (releases(order)) views_.released = release();
}

void ViewMachine::begin_block(command::BeginAtomic begin) {
  if (block_depth_++ > 0 || !is_tso()) return;
  begin_ = begin;
  now(); // Or a store in the block might renumber the epochs.
  view_before_block_ = views_.current;
}

/// Had the block read memory as it was then, the cell might still have been there. A real fault
/// also has an interleaving in which the block reads only last writes, though maybe not in store
/// order.
void ViewMachine::doubt_fault_of_early_block() {
  const auto is_early = [&](const Touch& touch) {
    const Location* location = location_of(touch);
    return location != nullptr && touch.load != nullptr &&
           touch.load->order != MemoryOrder::plain && touch.write < last_of(*location);
  };
  if (!is_tso() || llvm::none_of(touches_, is_early)) return;
  if (rules_.keeps_graph)
    path_.abandon();
  else
    census_.note_early_load(AccessCensus::cells_of_early_blocks());
}

void ViewMachine::end_block() {
  if (block_depth_ == 1) {
    for (Touch& touch : touches_) {
      Location* location = location_of(touch);
      if (location == nullptr) continue;
      if (!touch.is_settled) settle(*location, touch, *touch.load->failure_order);
      // All that an atomic block reads under tso was in memory at one time.
      const bool is_atomic = touch.load != nullptr && touch.load->order != MemoryOrder::plain;
      if (is_tso() && is_atomic && touch.write < oldest_readable(*location) && !memory_.fault())
        path_.abandon();
    }
    // Without a fence, its loads waited in the buffer with its stores, and later ones overtake
    // them.
    if (block_has_stored_ && view_before_block_) views_.current = *view_before_block_;
    if (std::exchange(block_has_stored_, false)) views_.open.reset();
    touches_.clear();
    block_ = MemoryEvent::none;
  }
  --block_depth_;
}

} // namespace handoff::search
