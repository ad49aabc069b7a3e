#include "solver/histories/logs/containers.h"

#include "solver/histories/logs/lifetimes.h"

#include <set>

namespace handoff::logs {
namespace {

class Proposer {
public:
  Proposer(const Discipline& discipline, std::span<const Operation> operations)
      : discipline_(discipline), operations_(operations) {}

  std::variant<std::monostate, Run, Blame> propose(const Budget& budget) {
    std::vector<std::pair<Word, const Operation*>> insertions;
    for (const Operation& operation : operations_)
      if (inserts(operation)) insertions.emplace_back(operation.arguments[0], &operation);
    std::ranges::sort(insertions);
    for (std::size_t index = 0; index < insertions.size(); ++index) {
      const Word value = insertions[index].first;
      if ((index > 0 && value == insertions[index - 1].first) ||
          (value == discipline_.empty && insertions.size() < operations_.size()))
        return {};
      values_.push_back({insertions[index].second});
    }

    for (const Operation& operation : operations_) {
      if (inserts(operation)) continue;
      if (operation.is_pending() || operation.result == discipline_.empty) {
        (operation.is_pending() ? pending_removals_ : empty_removals_).push_back(&operation);
        continue;
      }
      const auto found = std::ranges::lower_bound(insertions, operation.result, {},
                                                  &std::pair<Word, const Operation*>::first);
      if (found == insertions.end() || found->first != operation.result ||
          found->second->call > operation.ret)
        return blame("remove a value that has not been inserted", {operation.result}, nullptr);
      if (std::exchange(values_[found - insertions.begin()].removal, &operation) != nullptr)
        return blame("remove a value twice", {operation.result}, nullptr);
    }
    std::erase_if(values_, [](const Lifetime& value) { return value.inserted_by() == never; });
    std::ranges::sort(values_, {}, &Lifetime::inserted_by);
    if (discipline_.is_queue) give_pending_removals_to_oldest();

    while (true) {
      budget.poll();
      Placement placement = place();
      if (auto* placed = std::get_if<std::vector<Placed>>(&placement)) return run_of(*placed);
      const Conflict& conflict = std::get<Conflict>(placement);
      if (discipline_.is_queue || !give_pending_removal(conflict)) return blame(conflict);
    }
  }

private:
  bool inserts(const Operation& operation) const { return discipline_.inserts[operation.method]; }
  static bool is_unclaimed(const Lifetime* value) { return value->removed_by() == never; }

  Placement place() const {
    // For each point, the first from there on at which no value is certainly inside.
    std::vector<int> next_free(2 * operations_.size() + 1);
    for (const Lifetime& value : values_) next_free[value.inserted_by()] = value.removed_from();
    int until = 0;
    for (int point = 0; point < int(next_free.size()); ++point)
      next_free[point] = until = std::max({until, point, next_free[point]});
    for (int point = int(next_free.size()) - 1; point >= 0; --point)
      if (next_free[point] != never) next_free[point] = next_free[next_free[point]];

    std::vector<Placed> empties;
    for (const Operation* removal : empty_removals_) {
      empties.push_back({removal, next_free[removal->call]});
      if (empties.back().point < removal->ret) continue;
      std::vector<const Lifetime*> all;
      all.reserve(values_.size());
      for (const Lifetime& value : values_) all.push_back(&value);
      return Conflict{"find it empty while it holds a value",
                      covering_chain(all, removal->call, removal->ret), removal};
    }
    return discipline_.is_queue ? place_queue(values_, empties) : place_stack(values_, empties);
  }

  static Run run_of(std::vector<Placed>& placed) {
    std::erase_if(placed, [](const Placed& each) { return each.point == never; });
    std::ranges::stable_sort(placed, {},
                             [](const Placed& each) { return std::pair(each.point, each.phase); });
    Run run;
    run.reserve(placed.size());
    for (const Placed& each : placed) run.push_back({each.operation});
    return run;
  }

  /// A pending removal can wait for as long as it likes, so giving it a value never hurts.
  void give_pending_removals_to_oldest() {
    auto removal = pending_removals_.begin();
    for (Lifetime& value : values_)
      if (value.removal == nullptr && removal != pending_removals_.end())
        value.removal = *removal++;
  }

  /// Lets a pending pop take a value of the conflict sooner, if there are enough of them. The
  /// values get those pops in the order of their deadlines. This is a guess, and may miss an order.
  bool give_pending_removal(const Conflict& conflict) {
    const Lifetime* chosen = nullptr;
    int deadline = conflict.empty_removal != nullptr ? conflict.empty_removal->ret : -1;
    for (const Lifetime* value : conflict.values) {
      if (is_unclaimed(value))
        chosen = value;
      else
        deadline = std::max(deadline, value->removed_by());
    }
    if (chosen == nullptr) return false;
    deadlines_[std::size_t(chosen - values_.data())] =
        std::min(deadline < 0 ? never : deadline, chosen->removed_from());

    std::vector<std::pair<int, std::size_t>> urgent;
    for (const auto& [value, time] : deadlines_) urgent.emplace_back(time, value);
    std::ranges::sort(urgent);
    for (std::size_t rank = 0; rank < urgent.size(); ++rank) {
      const auto [time, value] = urgent[rank];
      if (rank == pending_removals_.size() ||
          std::max(pending_removals_[rank]->call, values_[value].inserted_from()) >= time)
        return false;
    }
    for (std::size_t rank = 0; rank < urgent.size(); ++rank)
      values_[urgent[rank].second].removal = pending_removals_[rank];
    return true;
  }

  /// If a pending removal could settle the conflict, the values that need those are part of it.
  Blame blame(const Conflict& conflict) const {
    std::set<Word> words;
    int latest = -1;
    for (const Lifetime* value : conflict.values) {
      words.insert(value->insertion->arguments[0]);
      if (is_unclaimed(value))
        latest = discipline_.is_queue ? std::max(latest, value->inserted_by()) : never;
    }
    for (const Lifetime& value : values_)
      if (value.removal != nullptr && is_unclaimed(&value) && value.inserted_by() < latest)
        words.insert(value.insertion->arguments[0]);
    return blame(conflict.cause, words, conflict.empty_removal);
  }

  /// A run of a queue or a stack stays one if it loses all operations on some values, and any
  /// removals that found nothing. So these operations must have an order if the history has: all on
  /// these values, the empty removal, and the pending removals unless each value is spoken for.
  Blame blame(std::string_view cause, const std::set<Word>& words,
              const Operation* empty_removal) const {
    const auto is_involved = [&](const Operation& operation) {
      if (inserts(operation)) return words.contains(operation.arguments[0]);
      return &operation == empty_removal ||
             (!operation.is_pending() && words.contains(operation.result));
    };
    std::set<Word> unclaimed;
    for (const Operation& operation : operations_)
      if (is_involved(operation) && inserts(operation)) unclaimed.insert(operation.arguments[0]);
    int end = 0;
    for (const Operation& operation : operations_) {
      if (!is_involved(operation) || operation.is_pending()) continue;
      end = std::max(end, operation.ret);
      if (!inserts(operation)) unclaimed.erase(operation.result);
    }

    Blame blamed{cause};
    for (const Operation& operation : operations_)
      if (is_involved(operation) || (!unclaimed.empty() && !inserts(operation) &&
                                     operation.is_pending() && operation.call < end))
        blamed.operations.push_back(operation);
    return blamed;
  }

  const Discipline& discipline_;
  std::span<const Operation> operations_;
  std::vector<Lifetime> values_;
  std::vector<const Operation*> empty_removals_;
  std::vector<const Operation*> pending_removals_;
  std::map<std::size_t, int> deadlines_; ///< By when a pending pop must be called, for each value.
};

} // namespace

std::vector<const Lifetime*> covering_chain(const std::vector<const Lifetime*>& values, int first,
                                            int end) {
  std::vector<const Lifetime*> chain;
  for (auto next = values.begin(); first < end; first = chain.back()->removed_from()) {
    const Lifetime* longest = nullptr;
    for (; next != values.end() && (*next)->inserted_by() <= first; ++next)
      if ((*next)->removed_from() > (longest != nullptr ? longest->removed_from() : first))
        longest = *next;
    if (longest == nullptr) throw std::logic_error("values do not cover a stretch of a history");
    chain.push_back(longest);
  }
  return chain;
}

std::variant<std::monostate, Run, Blame>
propose(const Discipline& discipline, std::span<const Operation> operations, const Budget& budget) {
  return Proposer(discipline, operations).propose(budget);
}

} // namespace handoff::logs
