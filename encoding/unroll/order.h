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

  /// An atomic step without a clock commutes with all others, and takes the last one of its thread.
  std::optional<Term> clock_at(Point point) const;

private:
  using AtomicStep = std::pair<int, int>;

  Term clock_of(Point point);

  Terms& terms_;
  FreshVariables& fresh_;
  std::map<AtomicStep, Term> clocks_;
};

} // namespace handoff::unrolling
