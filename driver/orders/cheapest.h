// Searches for the cheapest memory orders with which a check passes.
//
// A counterexample is replayed with ever stronger orders for as long as it still fails. Any passing
// orders must exceed those somewhere, so the next candidate is the cheapest that exceeds all such
// findings. Only a candidate that no counterexample rules out is run.
#pragma once

#include "driver/orders/sites.h"
#include "driver/selection.h"
#include "solver/claims/check.h"
#include "solver/claims/plan.h"

#include <optional>
#include <vector>

namespace handoff {

/// Its members throw Undecided when the budget is spent.
class OrderSearch {
public:
  OrderSearch(const SelectedCheck& selected, const CheckOptions& options, const Budget& budget);

  const std::vector<OrderSite>& sites() const { return sites_; }
  Ordering written() const;
  Ordering weakest() const;
  Ordering strongest() const;

  /// Takes the result of the check with these orders.
  void learn(const Ordering& ordering, const CheckResult& result);
  /// Runs the check with these orders, unless its verdict is known.
  bool passes(const Ordering& ordering);
  /// The cheapest orders within these limits that pass, if any do.
  std::optional<Ordering> cheapest(const Ordering& lowest, const Ordering& highest);

  int runs() const { return runs_; }
  /// Why some orders were passed over without a counterexample, if any were.
  const std::optional<UnknownReason>& doubt() const { return doubt_; }

private:
  Ordering strongest_failing(Ordering ordering, const Counterexample& found) const;
  std::vector<Ordering> ways_out(const Ordering& from, const Ordering& highest) const;

  const SelectedCheck& selected_;
  const CheckOptions& options_;
  const Budget& budget_;
  Plan plan_;
  std::vector<OrderSite> sites_;
  std::vector<std::vector<Orders>> allowed_; ///< For each site.
  std::vector<Ordering> failing_;            ///< These do not pass, and nor do any weaker.
  std::vector<Ordering> passing_;
  int runs_ = 0;
  std::optional<UnknownReason> doubt_;
};

} // namespace handoff
