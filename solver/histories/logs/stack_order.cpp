// Orders the values of a stack, in O(n log n) for a fixed number of threads.
//
// Take a stretch of time in which some value is always certainly inside. The stack is never empty
// there, so one value is at the bottom throughout: its push can precede the stretch, and its pop
// follow it. Any such value will do. Without it, the stretch falls into shorter ones.
#include "solver/histories/logs/lifetimes.h"

#include <bit>

namespace handoff::logs {
namespace {

enum Phase : std::uint8_t { pops, passing, pushes };

/// A segment tree of the values that are not yet placed, in the order of `inserted_by`.
class UnplacedValues {
public:
  explicit UnplacedValues(const std::vector<const Lifetime*>& values)
      : leaves_(std::bit_ceil(values.size())), nodes_(2 * leaves_) {
    for (std::size_t index = 0; index < values.size(); ++index)
      nodes_[leaves_ + index] = {values[index]->inserted_from(), values[index]->removed_from()};
    for (std::size_t node = leaves_ - 1; node > 0; --node) join(node);
  }

  bool contains(std::size_t index) const { return nodes_[leaves_ + index].latest_pop >= 0; }

  void erase(std::size_t index) {
    nodes_[leaves_ + index] = {};
    for (std::size_t node = (leaves_ + index) / 2; node > 0; node /= 2) join(node);
  }

  /// The latest `removed_from` of those from `first` up to `end`, or -1.
  int latest_pop(std::size_t first, std::size_t end) const {
    int latest = -1;
    for (first += leaves_, end += leaves_; first < end; first /= 2, end /= 2) {
      if (first % 2 == 1) latest = std::max(latest, nodes_[first++].latest_pop);
      if (end % 2 == 1) latest = std::max(latest, nodes_[--end].latest_pop);
    }
    return latest;
  }

  /// The first from `first` on whose push is called before `time`, or an index beyond all.
  std::size_t next_pushed_before(std::size_t first, int time) const {
    if (first >= leaves_) return leaves_;
    std::size_t node = leaves_ + first;
    while (nodes_[node].earliest_push >= time) {
      while (node % 2 == 1) node /= 2;
      if (node++ == 0) return leaves_;
    }
    while (node < leaves_) node = 2 * node + (nodes_[2 * node].earliest_push < time ? 0 : 1);
    return node - leaves_;
  }

private:
  struct Node {
    int earliest_push = never;
    int latest_pop = -1;
  };

  void join(std::size_t node) {
    const Node& left = nodes_[2 * node];
    const Node& right = nodes_[2 * node + 1];
    nodes_[node] = {std::min(left.earliest_push, right.earliest_push),
                    std::max(left.latest_pop, right.latest_pop)};
  }

  std::size_t leaves_;
  std::vector<Node> nodes_;
};

/// Shortens a chain that has no bottom value, first from its end and then from its start.
std::vector<const Lifetime*> shortest_without_bottom(std::vector<const Lifetime*> chain) {
  int latest = -1;
  for (std::size_t index = 0; index < chain.size(); ++index) {
    if (chain[index]->inserted_from() < chain.front()->inserted_by())
      latest = std::max(latest, chain[index]->removed_by());
    if (latest < chain[index]->removed_from()) chain.resize(index + 1);
  }
  int earliest = never;
  for (std::size_t index = chain.size(); index-- > 0;) {
    if (chain[index]->removed_by() >= chain.back()->removed_from())
      earliest = std::min(earliest, chain[index]->inserted_from());
    if (earliest > chain[index]->inserted_by())
      return {chain.begin() + std::ptrdiff_t(index), chain.end()};
  }
  return chain;
}

} // namespace

Placement place_stack(const std::vector<Lifetime>& values, const std::vector<Placed>& empties) {
  std::vector<Placed> placed;
  placed.reserve(empties.size() + 2 * values.size());
  for (const Placed& empty : empties) placed.push_back({empty.operation, empty.point, passing});
  std::vector<const Lifetime*> staying;
  std::vector<int> starts;
  for (const Lifetime& value : values) {
    if (value.inserted_by() < value.removed_from()) {
      staying.push_back(&value);
      starts.push_back(value.inserted_by());
    } else { // A push and a pop that overlap can go side by side, whatever the stack holds.
      placed.push_back({value.insertion, value.removed_from(), passing});
      placed.push_back({value.removal, value.removed_from(), passing});
    }
  }

  UnplacedValues unplaced(staying);
  std::vector<Placed> removals; // Outer values come first here, and must be popped last.
  std::vector<std::pair<std::size_t, std::size_t>> ranges{{0, staying.size()}};
  while (!ranges.empty()) {
    auto [first, limit] = ranges.back();
    ranges.pop_back();
    first = unplaced.next_pushed_before(first, never);
    if (first >= limit) continue;

    // The stretch that begins with `first`: the values up to `end`, until the point `until`.
    const int from = starts[first];
    int until = staying[first]->removed_from();
    std::size_t end = first + 1;
    while (end < limit && starts[end] < until) {
      const auto beyond =
          std::size_t(std::lower_bound(&starts[end], starts.data() + limit, until) - starts.data());
      until = std::max(until, unplaced.latest_pop(end, beyond));
      end = beyond;
    }

    std::size_t bottom = first;
    while (bottom < end && staying[bottom]->removed_by() < until)
      bottom = unplaced.next_pushed_before(bottom + 1, from);
    if (bottom >= end) {
      std::vector<const Lifetime*> stretch;
      for (std::size_t index = first; index < end; ++index)
        if (unplaced.contains(index)) stretch.push_back(staying[index]);
      return Conflict{"take a value from under a newer one",
                      shortest_without_bottom(covering_chain(stretch, from, until))};
    }
    unplaced.erase(bottom);
    placed.push_back({staying[bottom]->insertion, from - 1, pushes});
    removals.push_back({staying[bottom]->removal, until, pops});
    if (end < limit) ranges.emplace_back(end, limit);
    ranges.emplace_back(first, end);
  }
  placed.insert(placed.end(), removals.rbegin(), removals.rend());
  return placed;
}

} // namespace handoff::logs
