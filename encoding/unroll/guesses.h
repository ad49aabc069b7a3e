// What an unrolling takes for granted in order to stay small.
//
// No guess is trusted. The place where one would fail is a Stop of the formula, and while the
// solver can reach such a place, the guess is widened and the program unrolled again.
#pragma once

#include <algorithm>
#include <map>

namespace handoff::unrolling {

/// The part of the model that a guess is about.
struct Site {
  const void* owner = nullptr;
  int variant = 0;

  friend auto operator<=>(const Site&, const Site&) = default;
};

/// The levels of a guess about what a read may see. It is a "like cell" if its address is the
/// same, or has the same offset from another pointer.
namespace sight {
constexpr int computed_values = 0; ///< What was stored in a like cell.
constexpr int any_contents = 1;    ///< Also what a like cell held when it came in.
constexpr int any_cell = 2;        ///< Also what any other cell that it may be has held.
constexpr int anything = 3;
} // namespace sight

/// Every guess has a level, which starts at zero and admits more executions as it rises.
class Guesses {
public:
  int level(Site site) const {
    const auto found = levels_.find(site);
    return found == levels_.end() ? 0 : found->second;
  }
  void widen(Site site, int level) { levels_[site] = level; }
  void widen_to(const Guesses& other) {
    for (const auto& [site, wider] : other.levels_) widen(site, std::max(level(site), wider));
  }

  /// How many repeats or elements a level admits: one more each time at first, then twice as many.
  static int count_at(int level) { return level < 4 ? level : 1 << std::min(level - 2, 30); }

private:
  std::map<Site, int> levels_;
};

} // namespace handoff::unrolling
