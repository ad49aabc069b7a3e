#include "encoding/unroll/order.h"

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
  const Term earlier = clock_of(first);
  return terms_.less(earlier, clock_of(second));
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

std::optional<Term> Order::clock_at(Point point) const {
  auto entry = clocks_.upper_bound({point.thread, point.atomic_step});
  if (entry == clocks_.begin() || (--entry)->first.first != point.thread) return std::nullopt;
  return entry->second;
}

} // namespace handoff::unrolling
