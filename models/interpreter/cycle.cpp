#include "models/interpreter/cycle.h"

#include "models/interpreter/cells.h"

#include <fmt/format.h>

#include <algorithm>

namespace handoff::interpreter {
namespace {

/// Compares the words of two configurations, up to the addresses of the blocks that `new` gave.
class Correspondence {
public:
  struct Side {
    const Heap& heap;
    std::map<Word, const Shape*> blocks; ///< Those that may have another address on the other side.

    std::optional<Word> block_of(Word word) const {
      const auto next = blocks.upper_bound(untagged(word));
      if (next == blocks.begin()) return std::nullopt;
      const auto& [address, shape] = *std::prev(next);
      return untagged(word) - address <= std::ranges::max(shape->offsets) ? std::optional(address)
                                                                          : std::nullopt;
    }

    bool is_fixed(const Cell& cell) const {
      return std::ranges::none_of(blocks, [&](const auto& block) {
        return std::ranges::count(block.second->offsets, cell.address - block.first) > 0;
      });
    }
  };

  Correspondence(Side first, Side last) : first_(std::move(first)), last_(std::move(last)) {}

  bool matches(Word early, Word late) {
    const std::optional<Word> from = first_.block_of(early);
    const std::optional<Word> to = last_.block_of(late);
    if (!from || !to) return !from && !to && early == late;
    if (apply(Op::sub, early, *from) != apply(Op::sub, late, *to)) return false;
    const auto [pair, is_new] = pairs_.emplace(*from, *to);
    if (!is_new) return pair->second == *to;
    const std::vector<Word>& offsets = first_.blocks.at(*from)->offsets;
    return taken_.insert(*to).second && offsets == last_.blocks.at(*to)->offsets &&
           std::ranges::all_of(
               offsets, [&](Word offset) { return has_twins(*from + offset, *to + offset); });
  }

  bool matches(const std::pair<Word, Word>& early, const std::pair<Word, Word>& late) {
    return matches(early.first, late.first) && matches(early.second, late.second);
  }

  template <class Item>
  bool matches(const std::vector<Item>& early, const std::vector<Item>& late) {
    return std::ranges::equal(
        early, late, [&](const Item& left, const Item& right) { return matches(left, right); });
  }

  /// The later heap may have more cells: the cycle did without them once.
  bool has_fixed_cells() {
    return std::ranges::all_of(first_.heap, [&](const Cell& cell) {
      return !first_.is_fixed(cell) || has_twins(cell.address, cell.address);
    });
  }

private:
  bool has_twins(Word early, Word late) {
    const Cell* left = find_cell(first_.heap, early);
    const Cell* right = find_cell(last_.heap, late);
    if (left == nullptr || right == nullptr) return left == right;
    return left->share == right->share && matches(left->value, right->value);
  }

  Side first_;
  Side last_;
  std::map<Word, Word> pairs_;
  std::set<Word> taken_;
};

} // namespace

void Cycle::note(const Move& move) {
  running_.insert(move.thread);
  if (move.kind != Move::Kind::wait) stepping_.insert(move.thread);
  has_call_ |= move.kind == Move::Kind::call;
  has_lag_ |= move.lag != 0;
}

bool Cycle::closes(const Configuration& last, const Holdings& holdings, bool renames_blocks) const {
  const Holdings none;
  Correspondence words({first_.heap, (renames_blocks ? holdings_ : none).allocations()},
                       {last.heap, (renames_blocks ? holdings : none).allocations()});
  const auto is_back = [&](const auto& running) {
    const int thread = running.first;
    if (!last.threads.contains(thread)) return false;
    const Activation early = settled(interpreter_, first_, thread);
    const Activation late = settled(interpreter_, last, thread);
    if (!words.matches(early.sleeps_on, late.sleeps_on)) return false;
    // A silent loop has no one place to settle at.
    if (!stepping_.contains(thread) && !renames_blocks) return true;
    return early.label == late.label && early.awaited == late.awaited &&
           words.matches(early.locals, late.locals) && words.matches(early.slots, late.slots) &&
           words.matches(early.awaited_slots, late.awaited_slots);
  };
  return first_.atomic_depth == 0 && last.atomic_depth == 0 &&
         std::ranges::all_of(first_.threads, is_back) && words.has_fixed_cells() &&
         words.matches(first_.collections, last.collections);
}

std::string Cycle::why_lock_free(const Configuration& last) const {
  if (!interpreter_.problem().subject->is_client) return "";
  bool runs_in_call = false;
  for (const int thread : running_) {
    const Activation early = settled(interpreter_, first_, thread);
    const Activation late = settled(interpreter_, last, thread);
    if (stepping_.contains(thread) && late.linked_returns > early.linked_returns)
      return "a call returns in its cycle";
    const Activation& stopped = stepping_.contains(thread) ? late : last.threads.at(thread);
    runs_in_call |= stopped.linked_calls > stopped.linked_returns;
  }
  return runs_in_call ? "" : "no thread that runs in its cycle is in a call";
}

std::string Cycle::flaw(const Configuration& last, const Holdings& holdings) const {
  if (running_.empty() || has_call_ ||
      !(closes(last, holdings, false) || closes(last, holdings, true)))
    return "its cycle does not end where it began";
  if (has_lag_) return "its cycle never sees the latest write";
  if (last.spurious_events > first_.spurious_events)
    return "its cycle relies on a failure or a wake-up that has no reason";
  if (interpreter_.problem().property == Property::lock_free) return why_lock_free(last);
  for (const auto& running : first_.threads)
    if (!running_.contains(running.first))
      return fmt::format("its cycle is not fair to thread {}", running.first);
  return "";
}

} // namespace handoff::interpreter
