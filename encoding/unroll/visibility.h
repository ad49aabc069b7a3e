// Which events an access can see, and in which order the accesses to one cell take effect.
//
// That order, the coherence order, is time under sequential consistency. Under weak memory it is a
// choice for each pair of accesses, which axioms.h constrains.
#pragma once

#include "encoding/unroll/order.h"
#include "encoding/unroll/workspace.h"

namespace handoff::unrolling {

/// A write that a read may see, or the zero that its cell starts with.
struct Source {
  Term is_latest;
  Term value;
  const Operation* operation = nullptr;
};

/// Its conditions are expanded, so it may be asked only once the reads have their origins.
class Visibility {
public:
  Visibility(Workspace& workspace, const Events& events, Order& order)
      : workspace_(workspace), terms_(workspace.terms), origins_(workspace.origins),
        events_(events), order_(order) {}

  const Alternatives& addresses_of(const Access& access);
  Term is_cell_of(const Access& observer, const Alternatives& address);
  /// Whether the effect brings in the cell before any event can have the observer's name for it.
  static bool comes_first(const Access& effect, const Access& observer);
  /// Whether `effect` has happened to the cell by the time of `observer`.
  Term affects(const Access& effect, const Access& observer);
  /// The read sees the last in coherence order of the earlier writes that precede it in that order.
  std::vector<Source> sources_of(const Access& read);

  /// Of two accesses to one cell, at least one of them a write. Under tso, a stale load may also
  /// come before a loss or a gain that is earlier in time.
  Term is_coherence_before(Point first, Point second);
  /// Whether it follows, in coherence order, all the accesses to its cell that are earlier in time.
  bool keeps_time(const Operation& operation);
  /// Null if there is none.
  const Operation* operation_at(Point point) const;

private:
  bool may_reorder(Point first, Point second);

  Workspace& workspace_;
  Terms& terms_;
  Origins& origins_;
  const Events& events_;
  Order& order_;
  StableTermMap<Alternatives> ordinary_addresses_;
  std::map<int, bool> is_only_updated_;           ///< The cell of a store, by its Point::index.
  std::map<std::pair<int, int>, Term> coherence_; ///< By the lower and the higher Point::index.
};

} // namespace handoff::unrolling
