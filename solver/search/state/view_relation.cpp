#include "solver/search/state/view_relation.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <bit>

namespace handoff::search {
namespace {

template <class Visit>
void for_each_epoch(const Epochs& epochs, const Visit& visit) {
  int first = 0;
  for (std::uint64_t word : words_of(epochs)) {
    for (; word != 0; word &= word - 1) visit(first + std::countr_zero(word));
    first += 64;
  }
}

/// All that a view can have or lack, indexed by epoch so that a view is judged 64 facts at a time.
class Dates {
public:
  Dates(const WeakState& weak, std::span<const int> ranks) : epochs_(weak.epochs) {
    for (const Location& location : weak.locations) {
      if (!location.is_fixed) add(location.origin);
      Epochs later;
      for (std::size_t index = location.writes.size() - 1; index > 0; --index)
        add(later |= location.writes[index].seen_in);
      for (const Access& access : location.accesses) add(access.made_in);
    }
    for (const HandOver& hand_over : weak.hand_overs) add(hand_over.made_in);
    for (const int rank : ranks) add(weak.calls[rank].began);
  }

  /// Those of the order of seq_cst events.
  explicit Dates(const WeakState& weak) : epochs_(weak.epochs) {
    for (const Location& location : weak.locations) {
      Epochs later;
      for (std::size_t index = location.writes.size() - 1; index > 0; --index)
        add(later |= location.writes[index].order.name);
    }
  }

  void append_missing(const MemoryView& view, BitRow& row) const {
    for (const Group& group : groups_) {
      std::uint64_t known = 0;
      for_each_epoch(view, [&](int epoch) { known |= group.by_epoch[epoch]; });
      row.append(group.dated & ~known, group.size);
    }
  }

private:
  struct Group {
    std::size_t size = 0;
    std::uint64_t dated = 0; ///< A fact without an epoch is known to every view.
    llvm::SmallVector<std::uint64_t, 64> by_epoch;
  };

  void add(const Epochs& date) {
    if (groups_.empty() || groups_.back().size == 64)
      groups_.emplace_back().by_epoch.resize(epochs_);
    Group& group = groups_.back();
    const std::uint64_t bit = std::uint64_t{1} << group.size++;
    if (date.any()) group.dated |= bit;
    for_each_epoch(date, [&](int epoch) { group.by_epoch[epoch] |= bit; });
  }

  int epochs_;
  llvm::SmallVector<Group, 2> groups_;
};

std::uint64_t in_order(CallSet calls, std::span<const int> ranks) {
  std::uint64_t bits = 0;
  for (std::size_t index = 0; calls != 0 && index < ranks.size(); ++index)
    bits |= (calls >> ranks[index] & 1) << index;
  return bits;
}

/// Under tso a thread gains a view by reading a write, or by taking back a cell, unless that is its
/// own. So there, to have seen something without its view is a strength.
void append_own(const WeakState& weak, const ThreadViews& thread, BitRow& row) {
  const auto append = [&](const Epochs& date, const MemoryView& view) {
    row.push_back(meets(date, thread.current) && (view & ~thread.current).any());
  };
  for (const Location& location : weak.locations)
    for (const Write& write : llvm::drop_begin(location.writes))
      append(write.seen_in, write.released);
  for (const HandOver& hand_over : weak.hand_overs) append(hand_over.made_in, hand_over.view);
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
      BitRow missing;
      dates.append_missing(views.current, missing);
      for (const std::uint64_t word : missing.words()) signature = mix_hash(signature, word);
      rank += ids_matter ? views.id : signature >> 1;
    }
    ranked.emplace_back(rank, &views);
  }
  std::ranges::sort(ranked);
  llvm::SmallVector<const ThreadViews*, 8> order;
  for (const auto& [rank, views] : ranked) order.push_back(views);
  return order;
}

/// The fewer writes precede an event, the more it may miss.
void append_order(const WeakState& weak, std::span<const ThreadViews* const> threads, BitRow& row) {
  const Dates names(weak);
  for (const ThreadViews* thread : threads)
    for (const Epochs* writes :
         {&thread->order.last_event, &thread->order.last_fence, &thread->order.next_fence})
      names.append_missing(*writes, row);
  for (const Location& location : weak.locations)
    for (const Write& write : location.writes)
      for (const Epochs* writes : {&write.order.made_after, &write.order.used_after})
        names.append_missing(*writes, row);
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
  const Dates dates(weak, ranks);
  // What most often tells two states apart comes first.
  for (const int rank : ranks) {
    const CallViews& call = weak.calls[rank];
    strengths.append(in_order(call.may_follow, ranks), ranks.size());
    strengths.append(in_order(call.follows, ranks), ranks.size());
    if (call.call_event != MemoryEvent::none) key.append({call.call_event, call.return_event});
  }
  for (const int rank : ranks) dates.append_missing(weak.calls[rank].returned, strengths);
  const auto threads = thread_order(state, dates, ids_matter);
  if (weak.has_order) append_order(weak, threads, strengths);
  for (const ThreadViews* thread : threads) {
    key.append({ids_matter ? thread->id : 0, int(thread->has_buffer)});
    for (const MemoryView* view : {&thread->current, &thread->acquirable, &thread->released})
      dates.append_missing(*view, strengths);
    strengths.append(in_order(thread->made, ranks), ranks.size());
    if (thread->has_buffer) append_own(weak, *thread, strengths);
  }
  key.push_back(int(weak.memory.any()));
  if (weak.memory.any()) dates.append_missing(weak.memory, strengths);
  for (const HandOver& hand_over : weak.hand_overs) dates.append_missing(hand_over.view, strengths);
  for (const Location& location : weak.locations)
    for (const Write& write : location.writes) {
      key.push_back(int(write.released.any()));
      if (write.released.any()) dates.append_missing(write.released, strengths);
    }
}

} // namespace handoff::search
