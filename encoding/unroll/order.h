// The order of events in time: an integer clock for each atomic step that is compared with another.
#pragma once

#include "encoding/heap.h"
#include "encoding/unroll/events.h"

namespace handoff::unrolling {

class Order {
public:
  Order(Terms& terms, FreshVariables& fresh) : terms_(terms), fresh_(fresh) {}

  /// A strict total order on the events of one execution.
  Term before(Point first, Point second);
  /// That the clocks of each thread rise. It covers the comparisons made so far.
  Term program_order() const;
  /// Consequences of program_order() that make the comparisons so far those of a total order,
  /// for a solver that takes them for propositions. Beyond a few threads, some are left out.
  Term lemmas() const;

  /// An atomic step without a clock commutes with all others, and takes the last one of its thread.
  std::optional<Term> clock_at(Point point) const;

private:
  using AtomicStep = std::pair<int, int>;

  /// Pairs of atomic steps of a higher and a lower thread, with the atom that says that the first
  /// comes before the second.
  using Comparisons = std::map<std::pair<int, int>, Term>;

  Term clock_of(Point point);
  Comparisons all_comparisons(int higher, int lower) const;
  void add_monotonicity(const Comparisons& comparisons, std::vector<Term>& lemmas) const;
  void add_transitivity(const Comparisons& high_middle, const Comparisons& middle_low,
                        const Comparisons& high_low, std::vector<Term>& lemmas) const;

  Terms& terms_;
  FreshVariables& fresh_;
  std::map<AtomicStep, Term> clocks_;
  std::map<std::pair<int, int>, Comparisons> compared_; ///< By the higher and the lower thread.
};

} // namespace handoff::unrolling
