#include "solver/search/state/weak_state.h"

#include "solver/budget.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <map>

namespace handoff::search {
namespace {

/// The views that a thread has, or can still come to have.
template <class Visit>
void for_each_live_view(WeakState& state, const Visit& visit) {
  for (Location& location : state.locations)
    for (Write& write : location.writes) visit(write.released);
  for (ThreadViews& thread : state.threads)
    for (MemoryView* view : {&thread.current, &thread.acquirable, &thread.released}) visit(*view);
  for (HandOver& hand_over : state.hand_overs) visit(hand_over.view);
}

template <class Visit>
void for_each_view(WeakState& state, const Visit& visit) {
  for_each_live_view(state, visit);
  for (ThreadViews& thread : state.threads) visit(thread.open);
  for (CallViews& call : state.calls) visit(call.returned);
  visit(state.memory);
  if (state.has_order) for_each_preceding(state, visit);
}

/// The sets of epochs that views are tested against.
template <class Visit>
void for_each_date(WeakState& state, const Visit& visit) {
  for (Location& location : state.locations) {
    visit(location.origin);
    for (Write& write : location.writes) {
      visit(write.seen_in);
      if (state.has_order) visit(write.order.name);
    }
    for (Access& access : location.accesses) visit(access.made_in);
  }
  for (HandOver& hand_over : state.hand_overs) visit(hand_over.made_in);
  for (CallViews& call : state.calls) visit(call.began);
}

/// Views only ever unite, so epochs that no view tells apart now can share a number for good.
void renumber_epochs(WeakState& state) {
  std::vector<Epochs> classes(1);
  for_each_date(state, [&](const Epochs& date) { classes.front() |= date; });
  for (const ThreadViews& thread : state.threads) classes.front() |= thread.open;
  for_each_view(state, [&](const MemoryView& view) {
    for (std::size_t index = 0, end = classes.size(); index < end; ++index) {
      const Epochs inside = classes[index] & view;
      if (inside.none() || inside == classes[index]) continue;
      classes[index] &= ~view;
      classes.push_back(inside);
    }
  });
  const auto renumber = [&](Epochs& epochs) {
    Epochs renumbered;
    for (std::size_t index = 0; index < classes.size(); ++index)
      renumbered[index] = meets(epochs, classes[index]);
    epochs = renumbered;
  };
  for_each_view(state, renumber);
  for_each_date(state, renumber);
  state.epochs = int(classes.size());
}

void forget_writes(Location& location, const MemoryView& common) {
  auto& writes = location.writes;
  auto* oldest = writes.end() - 1;
  while (oldest != writes.begin() && !meets(oldest->seen_in, common)) --oldest;
  for (const auto* old = writes.begin(); old != oldest; ++old)
    oldest->order.used_after |= old->order.used_after;
  writes.erase(writes.begin(), oldest);
  writes.front().order.name.reset();
  writes.front().is_adjacent = false;
  writes.front().seen_in.reset();
}

/// An access is needless if whatever races with it also races with another.
void forget_accesses(WeakState& state, Location& location, const MemoryView& common) {
  auto& accesses = location.accesses;
  llvm::erase_if(accesses, [&](const Access& access) { return meets(access.made_in, common); });
  const auto stands_for = [&](const Access& kept, const Access& other) {
    bool stands = &kept != &other && kept.is_as_strict_as(other);
    if (stands)
      for_each_live_view(state, [&](const MemoryView& view) {
        stands = stands && (!meets(view, kept.made_in) || meets(view, other.made_in));
      });
    return stands;
  };
  for (auto* access = accesses.begin(); access != accesses.end();) {
    const auto replaces = [&](const Access& kept) { return stands_for(kept, *access); };
    access = llvm::any_of(accesses, replaces) ? accesses.erase(access) : access + 1;
  }
  if (accesses.size() > 1)
    std::ranges::stable_sort(accesses, {}, [](const Access& access) {
      return std::tuple(access.is_write, access.is_plain, access.may_be_stale);
    });
}

/// A write matters to the order of seq_cst events only while something can miss it.
void forget_order(WeakState& state) {
  Epochs missable;
  for (const Location& location : state.locations)
    for (const Write& write : location.writes) missable |= write.order.name;
  for_each_preceding(state, [&](Epochs& writes) { writes &= missable; });
  state.has_order = missable.any();
}

} // namespace

Epochs WeakState::new_epoch() {
  Epochs epoch;
  if (epochs == int(epoch.size())) renumber_epochs(*this);
  if (epochs == int(epoch.size()))
    throw Undecided(UnknownReason::limit,
                    "an execution has more than 128 releases that threads can tell apart");
  return epoch.set(epochs++);
}

void WeakState::forget_the_past(bool has_unused_thread) {
  MemoryView common;
  if (!has_unused_thread) {
    common.set();
    for (const ThreadViews& thread : threads) common &= thread.current;
  }
  for (Location& location : locations) {
    forget_writes(location, common);
    forget_accesses(*this, location, common);
  }
  if (has_order) forget_order(*this);
  llvm::erase_if(locations, [&](const Location& location) {
    const Write& only = location.writes.front();
    return location.is_fixed && location.writes.size() == 1 && location.accesses.empty() &&
           (only.released & ~common).none() && only.event == MemoryEvent::none &&
           only.order.used_after.none();
  });
}

int NamedGraph::next_name(int thread) const {
  const std::size_t position = thread < int(threads.size()) ? threads[thread].size() : 0;
  if (position >> position_bits != 0)
    throw Undecided(UnknownReason::limit, "a thread has more than 65,536 accesses");
  return thread << position_bits | int(position);
}

MemoryEvent& NamedGraph::operator[](int name) {
  return threads[name >> position_bits][name & ((1 << position_bits) - 1)];
}

int NamedGraph::add(MemoryEvent event, int previous) {
  if (event.kind == MemoryEvent::Kind::write) {
    event.rank = previous == MemoryEvent::none ? 0 : (*this)[previous].rank + 1;
    for (std::vector<MemoryEvent>& thread : threads)
      for (MemoryEvent& other : thread)
        if (other.kind == event.kind && other.location == event.location &&
            other.rank >= event.rank)
          ++other.rank;
  }
  const int name = next_name(event.thread);
  if (event.thread >= int(threads.size())) threads.resize(event.thread + 1);
  threads[event.thread].push_back(event);
  return name;
}

ExecutionGraph
NamedGraph::numbered(std::span<const std::pair<int, int>> more_synchronisations) const {
  ExecutionGraph graph;
  std::vector<int> first;
  for (const std::vector<MemoryEvent>& thread : threads) {
    first.push_back(int(graph.events.size()));
    graph.events.insert(graph.events.end(), thread.begin(), thread.end());
  }
  const auto index_of = [&](int name) {
    if (name == MemoryEvent::none) return name;
    return first[name >> position_bits] + (name & ((1 << position_bits) - 1));
  };
  std::map<int, int> locations;
  for (MemoryEvent& event : graph.events) {
    event.reads_from = index_of(event.reads_from);
    event.block = index_of(event.block);
    if (event.location != MemoryEvent::none)
      event.location = locations.try_emplace(event.location, int(locations.size())).first->second;
  }
  for (const auto& edges : {std::span(synchronisations), more_synchronisations})
    for (const auto& [from, to] : edges)
      graph.synchronisations.emplace_back(index_of(from), index_of(to));
  return graph;
}

} // namespace handoff::search
