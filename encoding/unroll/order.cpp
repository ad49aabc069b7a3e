#include "encoding/unroll/order.h"

#include <llvm/ADT/iterator_range.h>

#include <climits>

namespace handoff::unrolling {

Term Order::clock_of(Point point) {
  const auto [entry, is_new] = clocks_.try_emplace({point.thread, point.atomic_step});
  if (is_new) entry->second = fresh_.of(Sort::clock);
  return entry->second;
}

Term Order::before(Point first, Point second) {
  if (first.thread == second.thread)
    return Term::truth(first.index < second.index && first.atomic_step <= second.atomic_step);
  if (first.thread == 0 || second.thread == 0) return Term::truth(first.thread == 0);
  // The lower thread wins a tie, so one atom orders a pair and clocks need not be distinct.
  if (first.thread < second.thread) return terms_.negate(before(second, first));
  const auto [atom, is_new] =
      compared_[{first.thread, second.thread}].try_emplace({first.atomic_step, second.atomic_step});
  if (is_new) {
    const Term earlier = clock_of(first);
    atom->second = terms_.less(earlier, clock_of(second));
  }
  return atom->second;
}

Term Order::program_order() const {
  std::vector<Term> conditions;
  const std::pair<const AtomicStep, Term>* last = nullptr;
  for (const auto& entry : clocks_) {
    if (last != nullptr && last->first.first == entry.first.first)
      conditions.push_back(terms_.less(last->second, entry.second));
    last = &entry;
  }
  return terms_.all_of(conditions);
}

Term Order::lemmas() const {
  constexpr std::size_t max_lemmas = 200'000;
  std::vector<Term> lemmas;
  auto compared = compared_;
  // A cycle through three threads may pass through steps that were never compared.
  if (compared.size() > 1) {
    const int threads = clocks_.rbegin()->first.first;
    for (int high = 2; high <= threads; ++high)
      for (int low = 1; low < high; ++low) compared[{high, low}] = all_comparisons(high, low);
    for (const auto& [pair, high_middle] : compared)
      for (int low = 1; low < pair.second; ++low) {
        const Comparisons& middle_low = compared.at({pair.second, low});
        const auto low_steps =
            std::distance(clocks_.lower_bound({low, 0}), clocks_.lower_bound({low + 1, 0}));
        if (lemmas.size() + 2 * high_middle.size() * std::size_t(low_steps) <= max_lemmas)
          add_transitivity(high_middle, middle_low, compared.at({pair.first, low}), lemmas);
      }
  }
  for (const auto& entry : compared) add_monotonicity(entry.second, lemmas);
  return terms_.all_of(lemmas);
}

Order::Comparisons Order::all_comparisons(int higher, int lower) const {
  const auto steps_of = [&](int thread) {
    return llvm::make_range(clocks_.lower_bound({thread, 0}), clocks_.lower_bound({thread + 1, 0}));
  };
  Comparisons all;
  for (const auto& [first, earlier] : steps_of(higher))
    for (const auto& [second, later] : steps_of(lower))
      all[{first.second, second.second}] = terms_.less(earlier, later);
  return all;
}

/// If a step comes before another, then so do the earlier steps of its thread, and it comes before
/// the later steps of the other's. Only the nearest such comparisons need a lemma.
void Order::add_monotonicity(const Comparisons& comparisons, std::vector<Term>& lemmas) const {
  for (const auto& [steps, atom] : comparisons) {
    int nearest = INT_MAX;
    for (int first = steps.first; first >= 0 && nearest > steps.second; --first) {
      const auto next = comparisons.lower_bound({first, steps.second + int(first == steps.first)});
      if (next == comparisons.end() || next->first.first != first || next->first.second >= nearest)
        continue;
      nearest = next->first.second;
      lemmas.push_back(terms_.implies(atom, next->second));
    }
  }
}

void Order::add_transitivity(const Comparisons& high_middle, const Comparisons& middle_low,
                             const Comparisons& high_low, std::vector<Term>& lemmas) const {
  for (const auto& [steps, first] : high_middle)
    for (auto next = middle_low.lower_bound({steps.second, 0});
         next != middle_low.end() && next->first.first == steps.second; ++next) {
      const Term second = next->second;
      const Term across = high_low.at({steps.first, next->first.second});
      lemmas.push_back(
          terms_.any_of(std::array{terms_.negate(first), terms_.negate(second), across}));
      lemmas.push_back(terms_.any_of(std::array{first, second, terms_.negate(across)}));
    }
}

std::optional<Term> Order::clock_at(Point point) const {
  auto entry = clocks_.upper_bound({point.thread, point.atomic_step});
  if (entry == clocks_.begin() || (--entry)->first.first != point.thread) return std::nullopt;
  return entry->second;
}

} // namespace handoff::unrolling
