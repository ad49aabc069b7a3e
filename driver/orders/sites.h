// The places in the source at which the user chose a memory order, and the orders that C allows.
#pragma once

#include "models/ir/problem.h"
#include "report/order_advice.h"

#include <vector>

namespace handoff {

/// One operation in the source. Inlining may have made many copies of it.
struct OrderSite {
  SourcePos pos; ///< Without the calls that it was inlined into.
  AtomicOperation operation = AtomicOperation::load;
  Orders written;

  friend auto operator<=>(const OrderSite&, const OrderSite&) = default;
};

/// Orders for each of a list of sites.
using Ordering = std::vector<Orders>;

/// Those of the code that the problem can run after `init`, in ascending order.
std::vector<OrderSite> find_order_sites(const Problem& problem);

/// Gives every copy of each site its orders. Other operations stay as they are.
void reorder(Component& component, const std::vector<OrderSite>& sites, const Ordering& ordering);

/// What C11 allows at the site, and what is written there, from the cheapest to the dearest.
std::vector<Orders> allowed_orders(const OrderSite& site);

/// Whether `weaker` promises nothing that `stronger` does not.
bool is_at_most(const Orders& weaker, const Orders& stronger);

/// A rough price: one for acquiring, one for releasing, and three more for seq_cst.
int cost_of(const Orders& orders);

} // namespace handoff
