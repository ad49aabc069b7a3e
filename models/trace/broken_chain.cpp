// A shortest path through the graph, in which each missing release or acquire costs one.
#include "models/trace/broken_chain.h"

#include <algorithm>
#include <map>

namespace handoff {
namespace {

/// A way in which an event would come to be ordered after the first access.
struct Chain {
  int changes = 0;
  std::vector<BrokenLink> links; ///< The last has no read yet, while the chain ends in a write.
};

using Way = std::optional<Chain>;

void keep_shorter(Way& best, const Way& other) {
  if (other && (!best || other->changes < best->changes)) best = other;
}

Way released_by(Way way, int write, bool is_mended) {
  if (!way) return way;
  way->changes += is_mended ? 1 : 0;
  way->links.push_back({write, MemoryEvent::none, is_mended, false});
  return way;
}

Way acquired_by(Way way, int read, bool is_mended) {
  if (!way) return way;
  way->changes += is_mended ? 1 : 0;
  way->links.back().read = read;
  way->links.back().lacks_acquire = is_mended;
  return way;
}

struct ThreadWays {
  Way now;
  Way at_release_fence;
  Way at_acquire_fence; ///< What the next one would give.
  int last_read = MemoryEvent::none;
};

} // namespace

std::optional<std::vector<BrokenLink>> find_broken_links(const ExecutionGraph& graph, int earlier,
                                                         int later) {
  using enum MemoryEvent::Kind;
  std::map<int, ThreadWays> threads;
  threads[graph.events[earlier].thread].now = Chain{};
  std::vector<Way> reached(later + 1);
  std::vector<Way> released(later + 1);
  for (int index = earlier; index <= later; ++index) {
    const MemoryEvent& event = graph.events[index];
    ThreadWays& ways = threads[event.thread];
    for (const auto& [from, to] : graph.synchronisations)
      if (to == index) keep_shorter(ways.now, reached[from]);
    const bool is_atomic = event.order != MemoryOrder::plain;
    if (event.kind == read && is_atomic && event.reads_from != MemoryEvent::none) {
      const Way& source = released[event.reads_from];
      keep_shorter(ways.now, acquired_by(source, index, !acquires(event.order)));
      keep_shorter(ways.at_acquire_fence, acquired_by(source, index, false));
      ways.last_read = index;
    }
    if (event.kind == fence && acquires(event.order)) keep_shorter(ways.now, ways.at_acquire_fence);
    if (event.kind == fence && releases(event.order)) ways.at_release_fence = ways.now;
    if (event.kind == write && is_atomic) {
      released[index] = released_by(ways.now, index, !releases(event.order));
      keep_shorter(released[index], released_by(ways.at_release_fence, index, false));
      if (ways.last_read != MemoryEvent::none && event.block != MemoryEvent::none)
        if (const MemoryEvent& load = graph.events[ways.last_read];
            load.block == event.block && load.location == event.location)
          keep_shorter(released[index], released[load.reads_from]);
    }
    reached[index] = ways.now;
  }
  Way& way = reached[later];
  if (!way) return std::nullopt;
  std::erase_if(way->links,
                [](const BrokenLink& link) { return !link.lacks_release && !link.lacks_acquire; });
  return std::move(way->links);
}

} // namespace handoff
