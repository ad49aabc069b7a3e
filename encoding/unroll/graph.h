// The relations between two operations of an execution graph, as expanded conditions.
#pragma once

#include "encoding/unroll/visibility.h"

#include <llvm/ADT/DenseMap.h>

namespace handoff::unrolling {

class SymbolicGraph {
public:
  SymbolicGraph(Workspace& shared, const Events& events, Order& clocks, Visibility& seen);

  Workspace& workspace;
  Terms& terms;
  Order& order;
  Visibility& visibility;
  const MemoryModel model;
  /// Under tso with `stale_reads`, the loss of a cell is a store, and its locations count as one.
  const bool losses_are_stores;
  const std::vector<Operation>& operations;
  /// The operations of some kinds.
  std::vector<const Operation*> accesses, loads, stores, gains, losses;
  /// The stores, and the losses if they count as such.
  std::vector<const Operation*> writes;

  Term is_reached(const Access& event) { return workspace.origins.expand(event.reached); }
  /// Whether `earlier` has taken effect by the time of `later`.
  Term has_happened(const Access& earlier, const Access& later);
  /// Whether the order that the operation has in this execution passes the test.
  Term has_order(const Operation& operation, bool (*test)(MemoryOrder));

  /// Of two events that are reached.
  Term same_cell(const Access& first, const Access& second);
  /// Also, the cell has not come in anew between them.
  Term same_location(const Access& first, const Access& second);
  bool is_earlier_in_block(const Operation& earlier, const Operation& later) const {
    return std::ranges::count(later.earlier_in_block, std::size_t(&earlier - operations.data())) >
           0;
  }
  /// Whether both are reached and make a read-modify-write.
  Term is_update(const Operation& load, const Operation& store);

  /// Both are in the graph, and the first is before the second in the coherence order of a cell.
  /// One of them must be a write or a gain. Within a location, this is (rf | mo | rb)+.
  Term precedes_at_cell(const Operation& first, const Operation& second);
  Term precedes_at_location(const Operation& first, const Operation& second);
  /// The stores that a load may read from. The conditions mean something where it is reached.
  const std::vector<Source>& stores_read_by(const Operation& load);

private:
  using Relation = llvm::DenseMap<std::pair<int, int>, Term>; ///< By Point::index.

  Term is_completed(Point point) { return workspace.origins.expand(events_.is_completed(point)); }
  Term is_there_for(const Operation& access, const Operation& other);

  const Events& events_;
  Relation same_cell_, same_location_, precedes_;
  std::map<const Operation*, std::vector<Source>> sources_;
};

} // namespace handoff::unrolling
