#include "solver/search/state/view_relation.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace handoff::search {
namespace {

using Dates = llvm::SmallVector<Epochs, 64>;

/// All that a view can have or lack. An empty one is known to every view.
Dates dates_of(const WeakState& weak, std::span<const int> ranks) {
  Dates dates;
  for (const Location& location : weak.locations) {
    if (!location.is_fixed) dates.push_back(location.origin);
    Epochs later;
    for (std::size_t index = location.writes.size() - 1; index > 0; --index)
      dates.push_back(later |= location.writes[index].seen_in);
    for (const Access& access : location.accesses) dates.push_back(access.made_in);
  }
  for (const HandOver& hand_over : weak.hand_overs) dates.push_back(hand_over.made_in);
  for (const int rank : ranks) dates.push_back(weak.calls[rank].began);
  return dates;
}

/// Those of the running threads come first, in their order.
llvm::SmallVector<const ThreadViews*, 8> thread_order(const State& state, const Dates& dates,
                                                      bool ids_matter) {
  llvm::SmallVector<std::pair<std::uint64_t, const ThreadViews*>, 8> ranked;
  for (const ThreadViews& views : state.weak->threads) {
    const auto* running = std::ranges::find(state.threads, views.id, &Thread::id);
    std::uint64_t rank = running - state.threads.begin();
    if (running == state.threads.end()) {
      std::uint64_t signature = views.has_buffer ? 1 : 0;
      for (const Epochs& date : dates)
        signature = mix_hash(signature, meets(date, views.current) ? 2 : 1);
      rank += ids_matter ? views.id : signature >> 1;
    }
    ranked.emplace_back(rank, &views);
  }
  std::ranges::sort(ranked);
  llvm::SmallVector<const ThreadViews*, 8> order;
  for (const auto& [rank, views] : ranked) order.push_back(views);
  return order;
}

} // namespace

llvm::SmallVector<int, 16> call_ranks(const State& state) {
  llvm::SmallVector<int, 16> ranks;
  for (const CallRecord& call : state.history)
    ranks.push_back(int(llvm::count_if(
        state.history, [&](const CallRecord& other) { return other.called_at < call.called_at; })));
  return ranks;
}

void describe_views(const State& state, bool ids_matter, llvm::SmallVectorImpl<int>& key,
                    BitRow& strengths) {
  const WeakState& weak = *state.weak;
  const auto ranks = call_ranks(state);
  const Dates dates = dates_of(weak, ranks);
  const auto describe = [&](const MemoryView& view) {
    for (const Epochs& date : dates) strengths.push_back(date.any() && !meets(date, view));
  };

  for (const Location& location : weak.locations)
    for (const Write& write : location.writes) {
      key.push_back(int(write.released.any()));
      if (write.released.any()) describe(write.released);
    }
  for (const HandOver& hand_over : weak.hand_overs) describe(hand_over.view);
  for (const ThreadViews* thread : thread_order(state, dates, ids_matter)) {
    key.append({ids_matter ? thread->id : 0, int(thread->has_buffer)});
    for (const MemoryView& view : {thread->current, thread->acquirable, thread->released})
      describe(view);
    for (const int rank : ranks) strengths.push_back((thread->made >> rank & 1) != 0);
  }
  for (const int rank : ranks) {
    const CallViews& call = weak.calls[rank];
    key.append({call.call_event, call.return_event});
    describe(call.returned);
    for (const int other : ranks) {
      strengths.push_back((call.may_follow >> other & 1) != 0);
      strengths.push_back((call.follows >> other & 1) != 0);
    }
  }
}

} // namespace handoff::search
