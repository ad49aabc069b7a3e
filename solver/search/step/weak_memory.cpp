#include "solver/search/step/weak_memory.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// In the execution graph, a location is named by its index among the globals, collections and
/// initial cells, or else by the event that began it. Those of threads come after all of these.
constexpr int most_initial_locations = 1 << NamedGraph::position_bits;

/// Cells at one offset of their blocks tend to be used alike.
Term group_of(Term address) {
  if (address.is_variable()) return Term::small(address.offset());
  return address.is_address() ? address : Term();
}

} // namespace

WeakState initial_views(const Program& program, const Store& store, bool keeps_graph) {
  WeakState state;
  auto name = int(program.globals.size() + store.collections.size());
  if (keeps_graph && name + store.cells.size() >= most_initial_locations)
    throw Undecided(UnknownReason::limit,
                    "weak memory is modelled for at most 65,535 initial cells");
  for (const CellTerm& cell : store.cells)
    state.locations.push_back({.address = cell.address,
                               .group = group_of(cell.address),
                               .name = keeps_graph ? name++ : 0,
                               .writes = {{cell.value}}});
  return state;
}

void WeakMemory::perform(const Command& command, const Frame& frame) {
  command_ = &command;
  execute(path_.terms(), command, frame, *this);
  if (memory_.fault() == ViolationKind::unsafe_access) machine_.doubt_fault_of_early_block();
}

bool WeakMemory::is_private(Term address) const {
  address = path_.resolve(address);
  return llvm::any_of(state_.locations, [&](const Location& location) {
    return machine_.is_private(location) && path_.resolve(location.address) == address;
  });
}

/// A plain access that does not commute with some other is a race, whichever comes first. A load
/// that may be stale can read later whatever it can read now.
Mobility WeakMemory::mobility(const command::Load& load, Term address) const {
  const bool is_race_checked = load.order == MemoryOrder::plain && rules_.model == MemoryModel::c11;
  if (load.is_constant || is_race_checked || is_private(address)) return {true, true};
  return {.may_be_delayed = rules_.model == MemoryModel::tso ? machine_.views().has_buffer
                                                             : !rules_.is_interleaved};
}

/// Under c11, other threads can ignore an early write, and put theirs before it. A store counts as
/// delayed until it turns out to be shared.
Mobility WeakMemory::mobility(const command::Store& store, Term address, bool is_repeated) const {
  if (is_private(address) && !releases(store.order)) return {true, true};
  if (rules_.model == MemoryModel::tso) return {true, false};
  return {true, store.order == MemoryOrder::plain || (!rules_.is_interleaved && !is_repeated)};
}

Location& WeakMemory::fixed_location(Term address, int name, Term value) {
  auto* found = std::ranges::find(state_.locations, address, &Location::address);
  if (found != state_.locations.end()) return *found;
  return state_.locations.emplace_back(Location{
      .address = address, .group = address, .is_fixed = true, .name = name, .writes = {{value}}});
}

Location& WeakMemory::location_at(const Memory::Place& place) {
  if (place.cell >= 0)
    return *std::ranges::find(state_.locations, memory_.store().cells[place.cell].address,
                              &Location::address);
  const auto global = int(place.value - memory_.store().globals.data());
  return fixed_location(memory_.program().globals[global], global, *place.value);
}

Term WeakMemory::load(Term address, command::Load::Needs needs) {
  const auto& load = std::get<command::Load>(*command_);
  const Memory::Place place = memory_.locate(address);
  const bool is_held =
      needs == command::Load::Needs::whole ? place.share.is_whole() : place.value != nullptr;
  Location* location = is_held && !load.is_constant ? &location_at(place) : nullptr;
  if (needs == command::Load::Needs::former_share && !load.is_constant)
    if (const std::optional<Term> value = load_former_cell(location, address, load.order))
      return *value;
  return location != nullptr ? machine_.read(*location, load) : memory_.load(address, needs);
}

/// `location` is null if the cell is not owned. Gives nothing if the load is as without views, or
/// sees the present cell.
std::optional<Term> WeakMemory::load_former_cell(Location* location, Term address,
                                                 MemoryOrder order) {
  const bool has_seen_it_come =
      location != nullptr &&
      (!location->is_reused || meets(location->origin, machine_.views().current));
  if (has_seen_it_come) return std::nullopt;
  if (rules_.model == MemoryModel::c11) {
    if (location == nullptr || (is_monotone() && path_.pick(2) == 1)) return std::nullopt;
    machine_.miss(location->origin);
    return memory_.choose(Domain::any);
  }
  machine_.look_at_memory(AccessCensus::former_cells());
  if (location == nullptr) location = lost_location(address);
  const Write* write = location != nullptr ? machine_.read_former(*location, order) : nullptr;
  if (write == nullptr) return std::nullopt;
  return write->is_loss ? memory_.choose(Domain::any) : write->value;
}

bool WeakMemory::was_owned(Term address) {
  return llvm::any_of(memory_.store().former,
                      [&](Term former) { return path_.decide_equal(former, address); });
}

/// Of a cell that is not owned. Null if it never was, or if the pass keeps no past for it.
Location* WeakMemory::lost_location(Term address) {
  if (!keeps_lost_locations()) return nullptr;
  auto* found = llvm::find_if(state_.locations, [&](const Location& location) {
    return location.writes.back().is_loss && path_.decide_equal(location.address, address);
  });
  if (found != state_.locations.end()) return found;
  if (!was_owned(address)) return nullptr;
  // The initialiser gave it up.
  return &state_.locations.emplace_back(Location{.address = address,
                                                 .group = group_of(path_.resolve(address)),
                                                 .name = rules_.keeps_graph ? machine_.log({}) : 0,
                                                 .writes = {{.is_former = true, .is_loss = true}}});
}

void WeakMemory::end_location(Location& location, const MemoryView& more) {
  machine_.end(location, more);
  if (keeps_lost_locations())
    machine_.write_loss(location);
  else
    state_.locations.erase(&location);
}

void WeakMemory::store(Term address, Term value) {
  const Memory::Place place = memory_.locate_whole(address);
  if (place.value == nullptr) return;
  value = path_.settle(value);
  if (machine_.write(location_at(place), value, std::get<command::Store>(*command_).order))
    memory_.store(address, value);
}

void WeakMemory::discard(Term address) {
  const Memory::Place place = memory_.locate_whole(address);
  if (place.value == nullptr) return;
  end_location(location_at(place), {});
  memory_.discard(address);
}

void WeakMemory::begin_location(const CellTerm& cell) {
  Location location{.address = cell.address,
                    .group = group_of(path_.resolve(cell.address)),
                    .is_reused = was_owned(cell.address),
                    .began_shared = !cell.share.is_whole(),
                    .origin = machine_.now(),
                    .writes = {{cell.value}}};
  if (rules_.keeps_graph) location.name = machine_.log({});
  if (Location* lost = location.is_reused ? lost_location(cell.address) : nullptr) {
    machine_.continue_from(*lost, location);
    state_.locations.erase(lost);
  }
  state_.locations.push_back(std::move(location));
}

void WeakMemory::gain(Term address, Term value, Share share) {
  memory_.gain(address, value, share);
  if (memory_.is_running()) begin_location(memory_.store().cells.back());
}

Term WeakMemory::collect(const command::Collect& operation, Term key, Term value) {
  for (const int collection : {operation.source, operation.collection})
    if (collection >= 0)
      machine_.update_last(fixed_location(Term::small(-1 - collection),
                                          int(memory_.program().globals.size()) + collection, {}));
  return memory_.collect(operation, key, value);
}

void WeakMemory::synchronise_with(const HandOver& hand_over, int event) {
  // Under tso, a thread need not wait for its own stores.
  if (!meets(hand_over.made_in, machine_.views().current))
    machine_.views().current |= hand_over.view;
  auto& edges = state_.graph.synchronisations;
  const std::pair edge(hand_over.event, event);
  if (rules_.keeps_graph && !llvm::is_contained(edges, edge))
    edges.insert(std::ranges::lower_bound(edges, edge), edge);
}

void WeakMemory::synchronise_with_senders(Term address, int event) {
  for (const HandOver& hand_over : state_.hand_overs)
    if (rules_.forgets_threads ? path_.resolve(hand_over.address) == path_.resolve(address)
                               : path_.decide_equal(hand_over.address, address))
      synchronise_with(hand_over, event);
}

void WeakMemory::remember_return() {
  if (is_monotone()) return;
  const int event = machine_.log({});
  const Epochs epoch = machine_.now();
  state_.hand_overs.push_back({Term(), epoch, machine_.release(), event});
}

void WeakMemory::follow_some_returns() {
  if (is_monotone()) return;
  const int event = machine_.log({});
  int number = 0;
  for (const HandOver& exit : state_.hand_overs) {
    if (exit.address != Term()) continue;
    if (!meets(exit.made_in, machine_.views().current) && path_.pick(2) == 1) {
      synchronise_with(exit, event);
      if (Recording* recording = memory_.recording())
        recording->moves.back().synchronises_with.push_back(number);
    }
    ++number;
  }
}

void WeakMemory::receive(const Cells& cells, bool is_recorded_call) {
  const int event = machine_.log({});
  if (is_recorded_call) {
    constexpr std::size_t most_calls = 64;
    if (state_.calls.size() == most_calls)
      throw Undecided(UnknownReason::limit, "a history under weak memory has at most 64 calls");
    ThreadViews& views = machine_.views();
    CallViews call{.began = machine_.now(), .follows = views.made, .call_event = event};
    for (std::size_t index = 0; index < state_.calls.size(); ++index)
      call.may_follow |= CallSet(state_.calls[index].returned.any()) << index;
    views.call = int(state_.calls.size());
    if (rules_.model == MemoryModel::tso) views.made |= CallSet{1} << views.call;
    state_.calls.push_back(call);
  }
  Cells whole;
  compose(path_, whole, cells);
  // Under tso the call may have overtaken the thread's stores, and so have come before a return
  // that gave another share.
  const bool may_be_early = machine_.views().has_buffer && !rules_.keeps_graph;
  for (const CellTerm& cell : whole)
    if (cell.share.is_whole() || !may_be_early) synchronise_with_senders(cell.address, event);
  for (const CellTerm& cell : whole) {
    const int index = find_cell(path_, memory_.store().cells, cell.address);
    if (!memory_.is_running()) return;
    const CellTerm& held = memory_.store().cells[index];
    if (held.share == cell.share) begin_location(held);
    if (cell.share.is_whole()) continue;
    // A client that holds a share has seen the write that gave the cell its value.
    const Epochs epoch = machine_.now();
    Location& location = *std::ranges::find(state_.locations, held.address, &Location::address);
    if (location.began_shared) location.origin |= epoch;
    machine_.access(location, {.is_plain = true});
  }
}

void WeakMemory::send(const Cells& cells, bool is_recorded_return) {
  Cells whole;
  compose(path_, whole, cells);
  TermList addresses;
  for (const CellTerm& cell : whole) {
    auto* location = llvm::find_if(state_.locations, [&](const Location& candidate) {
      return !candidate.is_fixed && path_.decide_equal(candidate.address, cell.address);
    });
    if (!memory_.is_running()) return;
    addresses.push_back(location->address);
    if (!cell.share.is_whole()) machine_.access(*location, {.is_plain = true});
    if (std::ranges::count(memory_.store().cells, location->address, &CellTerm::address) > 0)
      continue;
    // To write the cell, a client must have synchronised with each return that gave it a share.
    MemoryView senders;
    for (const HandOver& earlier : state_.hand_overs)
      if (!cell.share.is_whole() && earlier.address == location->address) senders |= earlier.view;
    end_location(*location, senders);
  }

  const int event = machine_.log({});
  const Epochs epoch = addresses.empty() ? Epochs() : machine_.now();
  const MemoryView view = machine_.release();
  for (const Term address : addresses) {
    llvm::erase_if(state_.hand_overs, [&](const HandOver& earlier) {
      return earlier.address == address && meets(earlier.made_in, view);
    });
    state_.hand_overs.push_back({address, epoch, view, event});
  }
  if (!is_recorded_return) return;
  CallViews& call = state_.calls[machine_.views().call];
  call.returned = view;
  call.return_event = event;
}

} // namespace handoff::search
