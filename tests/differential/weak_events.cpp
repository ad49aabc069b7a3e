// The events that a WeakRunner makes of commands and actions.
#include "models/interpreter/cells.h"
#include "weak_run.h"

#include <utility>

namespace handoff::differential {
namespace {

/// A location beyond all cells, which the return of a cell writes after this loss.
Word comeback_after(int loss) { return (Word{1} << 60) + loss; }

} // namespace

int WeakRunner::add(GraphEvent event, WeakState::Label label) {
  event.block = state_->block;
  event.fences = state_->begin.fences;
  state_->graph.push_back(event);
  state_->labels.push_back(std::move(label));
  return int(state_->graph.size()) - 1;
}

WeakState::Location& WeakRunner::location_at(Word address) {
  const auto [location, is_new] = state_->locations.try_emplace(address);
  if (is_new) {
    const Cell* cell = interpreter::find_cell(state_->configuration.heap, address);
    location->second = {.id = state_->locations_begun++,
                        .initial = cell != nullptr ? cell->value : 0};
  }
  return location->second;
}

void WeakRunner::add_read(GraphEvent event, Word address, int lag, const command::Load* load) {
  const WeakState::Location& location = location_at(address);
  event.kind = GraphEvent::Kind::read;
  event.location = location.id;
  event.source = location.writes[location.writes.size() - 1 - lag];
  add(event, {.address = address, .load = load});
}

int WeakRunner::add_write(GraphEvent event, Word address, Word value, int lag) {
  WeakState::Location& location = location_at(address);
  event.kind = GraphEvent::Kind::write;
  event.location = location.id;
  const int index = add(event, {address, value});
  location.writes.insert(location.writes.end() - lag, index);
  int rank = 0;
  for (const int write : location.writes)
    if (write != no_event) state_->graph[write].rank = ++rank;
  return index;
}

void WeakRunner::begin_location(int thread, const Cell& cell) {
  const bool is_reused = std::ranges::binary_search(once_owned_, cell.address);
  if (losses_are_stores_ && is_reused) {
    note_lost(cell.address);
    add_read({.thread = thread, .is_transfer = true}, cell.address);
    WeakState::Label& loss = state_->labels[state_->graph.back().source];
    loss.comeback = int(state_->graph.size()) - 1;
    loss.value = cell.value;
    add_write({.thread = thread, .is_transfer = true}, comeback_after(state_->graph.back().source),
              0);
    state_->labels.back().address = cell.address;
    return;
  }
  state_->locations.erase(cell.address);
  WeakState::Location& location = location_at(cell.address);
  location.is_reused = is_reused;
  if (model_ == MemoryModel::tso) {
    location.beginning = follow_losses(thread, cell.address);
    return;
  }
  location.writes.clear();
  location.beginning = add_write({.thread = thread, .is_transfer = true}, cell.address, cell.value);
}

/// If the cell has no location, the initialiser lost it. A thread of its own stands for that.
void WeakRunner::note_lost(Word address) {
  if (state_->locations.contains(address)) return;
  location_at(address).writes.clear();
  const int loss =
      add_write({.thread = -1 - int(state_->graph.size()), .is_transfer = true}, address, 0);
  state_->graph[loss].block = no_event;
}

/// The last event has read a loss as any value, so it comes before the return of that cell.
void WeakRunner::miss_comeback(int thread) {
  const Word flag = comeback_after(state_->graph.back().source);
  add_read({.thread = thread, .is_transfer = true}, flag, int(location_at(flag).writes.size()) - 1);
  state_->labels.back().address = address_;
}

void WeakRunner::lose(int thread, Word address) {
  const bool ends = interpreter::find_cell(state_->configuration.heap, address) == nullptr;
  if (ends && losses_are_stores_) {
    state_->losses[address] |= only(add_write({.thread = thread, .is_transfer = true}, address, 0));
    return;
  }
  if (ends) state_->locations.erase(address);
  if (model_ == MemoryModel::tso)
    state_->losses[address] |= only(add({GraphEvent::Kind::exit, thread}, {address}));
}

/// Under tso a loss is like a store, and to notice it is like a load.
int WeakRunner::follow_losses(int thread, Word address) {
  return add(
      {.kind = GraphEvent::Kind::entry, .thread = thread, .follows = state_->losses[address]},
      {address});
}

void WeakRunner::end_block() {
  Graph& graph = state_->graph;
  state_->begin = {};
  for (int event = std::exchange(state_->block, no_event); event < int(graph.size()); ++event) {
    const command::Load* load = state_->labels[event].load;
    const auto is_its_store = [&](const GraphEvent& it) {
      return it.kind == GraphEvent::Kind::write && it.location == graph[event].location;
    };
    if (load != nullptr && load->failure_order &&
        std::none_of(graph.begin() + event, graph.end(), is_its_store))
      graph[event].order = *load->failure_order;
  }
}

void WeakRunner::use_collection(int thread, const command::Collect& operation) {
  const bool is_alone = state_->block == no_event;
  if (is_alone) state_->block = int(state_->graph.size());
  for (const int collection : {operation.collection, operation.source}) {
    if (collection < 0) continue;
    add_read({.thread = thread, .order = MemoryOrder::seq_cst}, -1 - collection);
    add_write({.thread = thread, .order = MemoryOrder::seq_cst}, -1 - collection, 0);
  }
  if (is_alone) end_block();
}

void WeakRunner::before(const interpreter::Configuration& configuration, const Move& move) {
  const int thread = move.thread;
  if (thread == 0) return;
  const interpreter::Activation& activation = configuration.threads.at(thread);
  std::visit(Overloaded{
                 [&](const command::Fence& it) {
                   add({GraphEvent::Kind::fence, thread, it.order});
                 },
                 [&](const command::Collect& it) { use_collection(thread, it); },
                 [&](const command::BeginAtomic& it) {
                   if (configuration.atomic_depth > 0) return;
                   state_->block = int(state_->graph.size());
                   state_->begin = it;
                 },
                 [&](const command::EndAtomic&) {
                   if (configuration.atomic_depth == 1) end_block();
                 },
                 [&](const command::Delete& it) {
                   address_ = evaluate(it.address, interpreter_.scope_of(activation, thread));
                   // A stale load may still read what a cell that was never used began with.
                   for (const Word offset : it.shape.offsets)
                     if (interpreter::find_cell(configuration.heap, address_ + offset) != nullptr)
                       location_at(address_ + offset);
                 },
                 [](const auto&) {},
             },
             activation.instruction().command);
}

void WeakRunner::after(const interpreter::Configuration& configuration, int thread,
                       const Instruction& done) {
  if (thread == 0) return;
  const auto cell_at = [&](Word address) {
    return *interpreter::find_cell(configuration.heap, address);
  };
  std::visit(Overloaded{
                 [&](const command::Load& it) {
                   if (has_event_)
                     add_read({.thread = thread,
                               .order = it.order,
                               .needs_whole = it.needs == command::Load::Needs::whole,
                               .may_be_stale = it.needs == command::Load::Needs::former_share},
                              address_, move_->lag, &it);
                   if (has_event_ && gives_any_value_) miss_comeback(thread);
                 },
                 [&](const command::Store& it) {
                   add_write({.thread = thread, .order = it.order}, address_,
                             cell_at(address_).value, move_->lag);
                 },
                 [&](const command::New& it) {
                   for (const Word offset : it.shape.offsets)
                     begin_location(thread, cell_at(move_->values.front() + offset));
                 },
                 [&](const command::Delete& it) {
                   for (const Word offset : it.shape.offsets) {
                     if (model_ == MemoryModel::c11)
                       add_write({.thread = thread, .is_transfer = true}, address_ + offset, 0);
                     lose(thread, address_ + offset);
                   }
                 },
                 [](const auto&) {},
             },
             done.command);
}

void WeakRunner::receive(const InterfaceAction& action, const std::vector<int>& returns) {
  const auto is_new = [&](const Cell& cell) {
    return interpreter::share_of(state_->configuration.heap, cell.address) == cell.share;
  };
  const auto is_shared = [&](const Cell& cell) {
    return model_ == MemoryModel::c11 && !cell.share.is_whole();
  };
  EventSet waits_for = 0;
  for (const int number : returns) waits_for |= only(state_->returns.at(number));
  for (const Cell& cell : action.transferred) {
    waits_for |= state_->givers[cell.address];
    if (!is_shared(cell)) continue;
    // The client wrote the cell, in a thread that only the calls which bring a share wait for.
    if (is_new(cell)) begin_location(-1 - int(state_->graph.size()), cell);
    const int beginning = location_at(cell.address).beginning;
    if (beginning != no_event && state_->graph[beginning].thread < 0) waits_for |= only(beginning);
  }
  for (int event = 0; event < int(state_->graph.size()); ++event)
    if (state_->graph[event].thread == action.thread) waits_for &= ~only(event);
  add({.kind = GraphEvent::Kind::entry, .thread = action.thread, .waits_for = waits_for},
      {.action = action.is_call ? std::optional(action) : std::nullopt});
  for (const Cell& cell : action.transferred)
    if (is_shared(cell))
      add_read({.thread = action.thread, .is_transfer = true}, cell.address);
    else if (is_new(cell))
      begin_location(action.thread, cell);
}

void WeakRunner::give(const InterfaceAction& action) {
  for (const Cell& cell : action.transferred) {
    const bool ends = interpreter::find_cell(state_->configuration.heap, cell.address) == nullptr;
    if (!state_->locations.contains(cell.address)) location_at(cell.address).initial = cell.value;
    const GraphEvent event{
        .thread = action.thread, .is_transfer = true, .goes_out = true, .ends_location = ends};
    if (model_ == MemoryModel::c11 && cell.share.is_whole()) add_write(event, cell.address, 0);
    if (model_ == MemoryModel::c11 && !cell.share.is_whole()) add_read(event, cell.address);
    lose(action.thread, cell.address);
  }
  const int exit = add({GraphEvent::Kind::exit, action.thread},
                       {.action = action.is_call ? std::nullopt : std::optional(action)});
  for (const Cell& cell : action.transferred) state_->givers[cell.address] |= only(exit);
  if (!action.is_call) state_->returns.push_back(exit);
}

} // namespace handoff::differential
