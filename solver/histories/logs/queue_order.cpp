// Orders the values of a queue in O(n log n).
//
// A value must precede another if its insertion or its removal precedes the other's. Any order that
// keeps to both will do, and there is none only if two values must precede each other. These are
// the conditions of Henzinger, Sezgin and Vafeiadis (CONCUR 2013).
#include "solver/histories/logs/lifetimes.h"

#include <queue>

namespace handoff::logs {

Placement place_queue(const std::vector<Lifetime>& values, const std::vector<Placed>& empties) {
  using Timed = std::pair<int, std::size_t>;
  const auto sorted_by = [&](int (Lifetime::*time)() const) {
    std::vector<Timed> sorted;
    sorted.reserve(values.size());
    for (std::size_t index = 0; index < values.size(); ++index)
      sorted.emplace_back((values[index].*time)(), index);
    std::ranges::sort(sorted);
    return sorted;
  };
  const std::vector<Timed> arrivals = sorted_by(&Lifetime::inserted_from);
  const std::vector<Timed> departures = sorted_by(&Lifetime::removed_by);

  std::vector<Placed> placed;
  std::vector<bool> is_placed(values.size());
  // The values that no other insertion precedes, by the start of their removals.
  std::priority_queue<Timed, std::vector<Timed>, std::greater<>> ready;
  auto arrival = arrivals.begin();
  auto departure = departures.begin();
  auto empty = empties.begin();
  int inserted_at = 0;
  int removed_at = 0;
  for (std::size_t oldest = 0; oldest < values.size();) {
    for (; arrival != arrivals.end() && arrival->first < values[oldest].inserted_by(); ++arrival)
      ready.emplace(values[arrival->second].removed_from(), arrival->second);
    while (is_placed[departure->second]) ++departure;
    const auto [removed_from, index] = ready.top();
    ready.pop();
    if (removed_from > departure->first)
      return Conflict{"let a value overtake an older one",
                      {&values[oldest], &values[departure->second]}};

    for (; empty != empties.end() && empty->point < removed_from; ++empty) {
      placed.push_back(*empty);
      inserted_at = std::max(inserted_at, empty->point);
    }
    inserted_at = std::max(inserted_at, values[index].inserted_from());
    removed_at = std::max({removed_at, inserted_at, removed_from});
    placed.push_back({values[index].insertion, inserted_at});
    placed.push_back({values[index].removal, removed_at});
    is_placed[index] = true;
    while (oldest < values.size() && is_placed[oldest]) ++oldest;
  }
  placed.insert(placed.end(), empty, empties.end());
  return placed;
}

} // namespace handoff::logs
