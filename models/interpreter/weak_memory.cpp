// Accesses and atomic blocks as events. weak_transfers.cpp has those of memory that changes hands.
#include "models/interpreter/weak_memory.h"

#include <algorithm>

namespace handoff::interpreter {
namespace {

const command::Load* load_of(const EventOrigin& origin) {
  return origin.at != nullptr ? std::get_if<command::Load>(&origin.at->command) : nullptr;
}

/// Plain for a command that is no access.
MemoryOrder order_as_written(const Command& command) {
  return std::visit(Overloaded{
                        [](const command::Load& it) { return it.order; },
                        [](const command::Store& it) { return it.order; },
                        [](const command::Collect&) { return MemoryOrder::seq_cst; },
                        [](const auto&) { return MemoryOrder::plain; },
                    },
                    command);
}

} // namespace

WeakMemory::WeakMemory(MemoryModel model, bool has_stale_reads)
    : model_(model), keeps_lost_cells_(model == MemoryModel::tso && has_stale_reads),
      happens_before_(model == MemoryModel::c11 ? HappensBefore::Through::release_and_acquire
                                                : HappensBefore::Through::every_read) {}

std::optional<Word> WeakMemory::load(int thread, const Instruction& at, Word address, Word latest,
                                     int lag) {
  Location& location = location_at(address, latest);
  const bool may_be_stale =
      std::get<command::Load>(at.command).needs == command::Load::Needs::former_share;
  if (!has_place(location, lag, may_be_stale)) return std::nullopt;
  if (const int write = location.writes.end()[-1 - lag];
      is_loss(location, write) && !location.comebacks.contains(write))
    return std::nullopt;
  const int event = add_read(thread, order_as_written(at.command), location,
                             {.at = &at, .address = address}, lag);
  return origins_[event].value;
}

bool WeakMemory::store(int thread, const Instruction& at, Word address, Word latest, Word value,
                       int lag) {
  Location& location = location_at(address, latest);
  if (!has_place(location, lag, /*may_be_stale=*/false)) return false;
  add_write(thread, order_as_written(at.command), location,
            {.at = &at, .address = address, .value = value}, lag);
  return true;
}

void WeakMemory::fence(int thread, const Instruction& at) {
  add_event({MemoryEvent::Kind::fence, std::get<command::Fence>(at.command).order, thread},
            {.at = &at});
}

void WeakMemory::use_collection(int thread, const Instruction& at) {
  const auto& operation = std::get<command::Collect>(at.command);
  const bool is_alone = block_ == none;
  if (is_alone) begin_block();
  for (const int collection : {operation.source, operation.collection}) {
    if (collection < 0) continue;
    const EventOrigin origin{.at = &at, .address = -1 - collection};
    Location& location = location_at(origin.address, 0);
    add_read(thread, MemoryOrder::seq_cst, location, origin);
    add_write(thread, MemoryOrder::seq_cst, location, origin);
  }
  if (is_alone) end_block();
}

void WeakMemory::begin_block(command::BeginAtomic begin) {
  block_ = int(graph_.events.size());
  begin_ = begin;
}

void WeakMemory::end_block() {
  settle_orders(false, false);
  block_ = none;
}

void WeakMemory::expect_store() { settle_orders(true, true); }

WeakMemory::Location& WeakMemory::location_at(Word address, Word latest) {
  const auto found = locations_.find(address);
  return found != locations_.end() ? found->second : begin_location({address, latest}, false);
}

WeakMemory::Location& WeakMemory::begin_location(const Cell& cell, bool is_reused) {
  if (keeps_lost_cells_ && is_reused) {
    note_lost(cell.address);
    Location& location = locations_.at(cell.address);
    location.is_reused = true;
    return location;
  }
  return locations_[cell.address] = {locations_begun_++, cell.value, {none}, none, is_reused};
}

void WeakMemory::note_lost(Word address) {
  if (keeps_lost_cells_ && !locations_.contains(address))
    locations_[address] = {.id = locations_begun_++, .writes = {none}, .begins_lost = true};
}

bool WeakMemory::is_loss(const Location& location, int write) const {
  return write == none ? location.begins_lost : origins_[write].is_loss();
}

/// Only a stale load can overtake a loss.
bool WeakMemory::has_place(const Location& location, int lag, bool may_be_stale) const {
  return lag >= 0 && lag < int(location.writes.size()) &&
         (may_be_stale || std::none_of(location.writes.end() - lag, location.writes.end(),
                                       [&](int write) { return is_loss(location, write); }));
}

int WeakMemory::add_event(MemoryEvent event, const EventOrigin& origin) {
  const int index = int(graph_.events.size());
  event.block = block_;
  graph_.events.push_back(event);
  origins_.push_back(origin);
  if (model_ == MemoryModel::c11) graph_.events[index].order = order_under_c11(index, true, false);
  // To find a cell gone is not to learn which others have come back.
  if (event.reads_from != none && origins_[event.reads_from].is_loss())
    graph_.events[index].reads_from = none;
  happens_before_.add(graph_, index);
  graph_.events[index].reads_from = event.reads_from;
  if (block_ != none) settle_orders(true, false);
  look_for_race(index);
  return index;
}

int WeakMemory::add_read(int thread, MemoryOrder order, Location& location, EventOrigin origin,
                         int lag) {
  const auto place = location.writes.end() - lag - 1;
  origin.value = *place == none ? location.initial : origins_[*place].value;
  if (const auto comeback = location.comebacks.find(*place); comeback != location.comebacks.end())
    origin.value = comeback->second.value;
  if (lag > 0) origin.next_write = place[1];
  return add_event({MemoryEvent::Kind::read, order, thread, location.id, *place}, origin);
}

int WeakMemory::add_write(int thread, MemoryOrder order, Location& location, EventOrigin origin,
                          int lag) {
  std::vector<int>& writes = location.writes;
  const int rank = int(writes.size()) - lag;
  if (lag > 0) origin.next_write = writes[rank];
  for (std::size_t later = rank; later < writes.size(); ++later)
    ++graph_.events[writes[later]].rank;
  writes.insert(writes.begin() + rank, int(graph_.events.size()));
  return add_event({MemoryEvent::Kind::write, order, thread, location.id, none, rank}, origin);
}

// What an access of a block means can depend on the rest of the block.
void WeakMemory::settle_orders(bool is_open, bool will_store) {
  const bool is_locked = model_ == MemoryModel::tso && is_locked_block();
  bool has_changed = false;
  for (int index = block_; index < int(graph_.events.size()); ++index) {
    MemoryEvent& event = graph_.events[index];
    if (model_ == MemoryModel::tso) {
      if (event.location == none) continue;
      event.order = is_locked ? MemoryOrder::seq_cst : std::min(event.order, MemoryOrder::relaxed);
      continue;
    }
    const MemoryOrder order = order_under_c11(index, is_open, will_store);
    has_changed |= order != event.order;
    event.order = order;
    if (!has_changed) continue;
    happens_before_.add(graph_, index);
    look_for_race(index);
  }
}

/// Until a compare-and-swap has succeeded or failed, it gets the order that races less.
MemoryOrder WeakMemory::order_under_c11(int event, bool is_open, bool will_store) const {
  const MemoryEvent& it = graph_.events[event];
  const command::Load* load = load_of(origins_[event]);
  if (load == nullptr || !load->failure_order || block_ == none) return it.order;
  const auto is_its_store = [&](const MemoryEvent& later) {
    return later.kind == MemoryEvent::Kind::write && later.location == it.location;
  };
  if (will_store || std::any_of(graph_.events.begin() + event, graph_.events.end(), is_its_store))
    return load->order;
  return is_open && acquires(load->order) ? load->order : *load->failure_order;
}

/// Whether x86 needs a locked instruction for the open block.
bool WeakMemory::is_locked_block() const {
  using enum command::BeginAtomic::Fences;
  if (begin_.fences == never) return false;
  bool may_lock_at_load = begin_.fences == if_it_updates;
  bool is_atomic = false;
  bool updates = false;
  for (int index = block_; index < int(graph_.events.size()); ++index) {
    if (graph_.events[index].location == none || origins_[index].role != EventOrigin::Role::command)
      continue;
    const command::Load* load = load_of(origins_[index]);
    is_atomic |= order_as_written(origins_[index].at->command) != MemoryOrder::plain;
    updates |= load == nullptr || (may_lock_at_load && load->needs == command::Load::Needs::whole);
    may_lock_at_load = false;
  }
  return is_atomic && updates;
}

void WeakMemory::look_for_race(int event) {
  if (model_ != MemoryModel::c11) return;
  for (int other = event - 1; other >= 0 && !race_; --other)
    if (conflict(graph_.events[other], graph_.events[event]) && !happens_before_(other, event) &&
        !is_waived(event, other) && !is_waived(other, event))
      race_ = {other, event};
}

/// `stale_reads` lets a load overlap the end of a location. One that overlaps the beginning of a
/// location that has come back is no event at all.
bool WeakMemory::is_waived(int event, int other) const {
  const command::Load* load = load_of(origins_[event]);
  return load != nullptr && load->needs == command::Load::Needs::former_share &&
         origins_[other].is_loss();
}

bool WeakMemory::may_see_former_cell(int thread, Word address, int lag) const {
  const auto found = locations_.find(address);
  if (found == locations_.end()) return false;
  const Location& location = found->second;
  int beginning = location.beginning;
  if (keeps_lost_cells_) {
    if (!has_place(location, lag, /*may_be_stale=*/true)) return false;
    const int write = location.writes.end()[-1 - lag];
    if (!location.comebacks.contains(write)) return is_loss(location, write);
    beginning = location.comebacks.at(write).event;
  } else if (!location.is_reused) {
    return false;
  }
  int last = int(graph_.events.size()) - 1;
  while (last >= 0 && graph_.events[last].thread != thread) --last;
  return last < 0 || (last != beginning && !happens_before_(beginning, last));
}

std::optional<std::string_view> WeakMemory::broken_axiom(std::size_t events) const {
  ExecutionGraph prefix = graph_;
  prefix.events.resize(race_ ? std::min<std::size_t>(events, race_->later) : events);
  std::erase_if(prefix.synchronisations,
                [&](const auto& edge) { return edge.second >= int(prefix.events.size()); });
  return handoff::broken_axiom(prefix, model_);
}

} // namespace handoff::interpreter
