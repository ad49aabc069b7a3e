// Calls, returns, `new` and `delete` as events: memory changes hands along happens-before.
#include "models/interpreter/cells.h"
#include "models/interpreter/weak_memory.h"

#include <algorithm>
#include <set>

namespace handoff::interpreter {
namespace {

/// An address that no cell has. It is written when the cell comes back after this loss, and a load
/// that gives any value must miss that write.
Word flag_of_comeback(Word address, int loss) {
  return loss == MemoryEvent::none ? (Word{1} << 56) + address : (Word{1} << 57) + loss;
}

} // namespace

void WeakMemory::load_any(int thread, const Instruction& at, Word address, Word value, int lag) {
  if (!keeps_lost_cells_) return;
  const EventOrigin origin{.at = &at, .address = address};
  const int event = add_read(thread, std::get<command::Load>(at.command).order,
                             locations_.at(address), origin, lag);
  origins_[event].value = value;
  const Location& flag = location_at(flag_of_comeback(address, graph_.events[event].reads_from), 0);
  add_event({MemoryEvent::Kind::read, MemoryOrder::plain, thread, flag.id}, origin);
}

void WeakMemory::allocate(int thread, const Instruction& at, const Cell& cell, bool is_reused) {
  add_first_write(thread, begin_location(cell, is_reused),
                  {EventOrigin::Role::allocation, &at, cell.address, cell.value});
}

void WeakMemory::deallocate(int thread, const Instruction& at, const Cell& cell) {
  const EventOrigin origin{EventOrigin::Role::deletion, &at, cell.address, cell.value};
  if (model_ == MemoryModel::c11)
    add_write(thread, MemoryOrder::plain, location_at(cell.address, cell.value), origin);
  end_location(thread, origin);
}

void WeakMemory::end_location(int thread, const EventOrigin& origin) {
  if (keeps_lost_cells_)
    add_write(thread, MemoryOrder::plain, location_at(origin.address, origin.value), origin);
  else
    locations_.erase(origin.address);
}

/// Under tso it does not write the cell. It follows the loss, or only marks a place in its thread.
void WeakMemory::add_first_write(int thread, Location& location, const EventOrigin& origin) {
  if (keeps_lost_cells_ && location.is_reused) {
    const int event = add_read(thread, MemoryOrder::plain, location, origin);
    location.comebacks[location.writes.back()] = {event, origin.value};
    add_write(thread, MemoryOrder::plain,
              location_at(flag_of_comeback(origin.address, location.writes.back()), 0), origin);
    return;
  }
  if (model_ == MemoryModel::tso) {
    location.beginning = add_event({.thread = thread}, origin);
    return;
  }
  location.writes.clear();
  location.beginning = add_write(thread, MemoryOrder::plain, location, origin);
}

bool WeakMemory::receive(const InterfaceAction& action, const std::vector<int>& returns,
                         const Heap& heap, const std::vector<Word>& once_owned) {
  using Role = EventOrigin::Role;
  std::set<int> sources;
  for (const int number : returns) {
    if (number < 0 || number >= int(returns_.size())) return false;
    sources.insert(returns_[number]);
  }
  const bool is_c11 = model_ == MemoryModel::c11;
  for (const Cell& cell : action.transferred) {
    const std::vector<int>& givers = givers_[cell.address];
    sources.insert(givers.begin(), givers.end());
    const bool is_new = share_of(heap, cell.address) == cell.share;
    if (is_new) begin_location(cell, std::ranges::binary_search(once_owned, cell.address));
    if (cell.share.is_whole() || !is_c11) continue;
    Location& location = location_at(cell.address, cell.value);
    // The client's write is in a thread of its own, so that it is ordered with nothing else.
    if (is_new)
      add_first_write(-1 - location.id, location,
                      {Role::client_write, nullptr, cell.address, cell.value});
    if (location.beginning != none && origins_[location.beginning].role == Role::client_write)
      sources.insert(location.beginning);
  }

  for (const int source : sources)
    if (graph_.events[source].thread != action.thread)
      graph_.synchronisations.emplace_back(source, int(graph_.events.size()));
  const int event = add_event({.thread = action.thread}, {Role::arrival});
  if (action.is_call) actions_.push_back(event);

  for (const Cell& cell : action.transferred) {
    Location& location = location_at(cell.address, cell.value);
    const EventOrigin origin{Role::comes_in, nullptr, cell.address, cell.value};
    if (is_c11 && !cell.share.is_whole())
      add_read(action.thread, MemoryOrder::plain, location, origin);
    else if (share_of(heap, cell.address) == cell.share)
      add_first_write(action.thread, location, origin);
  }
  return true;
}

void WeakMemory::give(const InterfaceAction& action, const Heap& heap) {
  for (const Cell& cell : action.transferred) {
    const bool ends = find_cell(heap, cell.address) == nullptr;
    const EventOrigin origin{EventOrigin::Role::goes_out, nullptr, cell.address, cell.value};
    if (model_ == MemoryModel::c11) {
      Location& location = location_at(cell.address, cell.value);
      const int event = cell.share.is_whole()
                            ? add_write(action.thread, MemoryOrder::plain, location, origin)
                            : add_read(action.thread, MemoryOrder::plain, location, origin);
      if (ends && !cell.share.is_whole()) require_shares_returned(event);
    }
    if (ends) end_location(action.thread, origin);
  }
  const int event = add_event({.thread = action.thread}, {EventOrigin::Role::departure});
  for (const Cell& cell : action.transferred) givers_[cell.address].push_back(event);
  if (action.is_call) return;
  actions_.push_back(event);
  returns_.push_back(event);
}

/// The client may write the cell once it has waited for all the returns that gave it a share.
void WeakMemory::require_shares_returned(int read) {
  const std::vector<int>& givers = givers_[origins_[read].address];
  for (int other = read - 1; other >= 0 && !race_; --other)
    if (graph_.events[other].location == graph_.events[read].location &&
        !happens_before_(other, read) && !is_waived(other, read) &&
        std::ranges::none_of(givers, [&](int giver) { return happens_before_(other, giver); }))
      race_ = {other, read};
}

HappensBefore WeakMemory::order_of_actions() const {
  if (model_ == MemoryModel::c11) return happens_before_;
  HappensBefore by_client(HappensBefore::Through::no_read);
  for (int event = 0; event < int(graph_.events.size()); ++event) by_client.add(graph_, event);
  return by_client;
}

Precedence WeakMemory::precedence(std::size_t actions) const {
  const HappensBefore order = order_of_actions();
  const auto is_return = [&](int action) {
    return std::ranges::binary_search(returns_, actions_[action]);
  };
  Precedence precedence(actions);
  for (int call = 0; call < int(actions); ++call)
    for (int earlier = 0; earlier < call && !is_return(call); ++earlier)
      if (is_return(earlier) && order(actions_[earlier], actions_[call]))
        precedence[call].push_back(earlier);
  return precedence;
}

} // namespace handoff::interpreter
