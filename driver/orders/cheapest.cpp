#include "driver/orders/cheapest.h"

#include "models/interpreter/run.h"
#include "models/trace/replay.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <set>

namespace handoff {
namespace {

bool is_within(const Ordering& weaker, const Ordering& stronger) {
  return std::ranges::equal(weaker, stronger, [](const Orders& left, const Orders& right) {
    return is_at_most(left, right);
  });
}

int total_cost(const Ordering& ordering) {
  int cost = 0;
  for (const Orders& orders : ordering) cost += cost_of(orders);
  return cost;
}

} // namespace

OrderSearch::OrderSearch(const SelectedCheck& selected, const CheckOptions& options,
                         const Budget& budget)
    : selected_(selected), options_(options), budget_(budget),
      plan_(*selected.model, selected.check),
      sites_(find_order_sites(problem_of(plan_.goals.back()).value())) {
  for (const OrderSite& site : sites_) allowed_.push_back(allowed_orders(site));
}

Ordering OrderSearch::written() const {
  Ordering ordering;
  for (const OrderSite& site : sites_) ordering.push_back(site.written);
  return ordering;
}

Ordering OrderSearch::weakest() const {
  Ordering ordering;
  for (const std::vector<Orders>& allowed : allowed_) ordering.push_back(allowed.front());
  return ordering;
}

Ordering OrderSearch::strongest() const {
  Ordering ordering;
  for (const std::vector<Orders>& allowed : allowed_) ordering.push_back(allowed.back());
  return ordering;
}

void OrderSearch::learn(const Ordering& ordering, const CheckResult& result) {
  if (result.verdict == Verdict::verified) {
    passing_.push_back(ordering);
  } else if (result.counterexample) {
    failing_.push_back(strongest_failing(ordering, *result.counterexample));
  } else {
    budget_.poll();
    if (result.reason == UnknownReason::internal) throw Undecided(result.reason, result.detail);
    doubt_ = result.reason;
    failing_.push_back(ordering);
  }
}

bool OrderSearch::passes(const Ordering& ordering) {
  const auto is_passing = [&] { return std::ranges::count(passing_, ordering) > 0; };
  if (is_passing()) return true;
  if (std::ranges::any_of(failing_, [&](const Ordering& it) { return is_within(ordering, it); }))
    return false;
  const Check& check = selected_.check;
  Model model = *selected_.model;
  for (const int component : std::set{check.subject, check.inner ? check.inner->component : -1})
    if (component >= 0) reorder(model.components[component], sites_, ordering);
  ++runs_;
  learn(ordering, run_check(model, check, options_, budget_));
  return is_passing();
}

Ordering OrderSearch::strongest_failing(Ordering ordering, const Counterexample& found) const {
  if (!found.schedule || !found.trace) return strongest();
  const Problem as_written = problem_of(*plan_.find(found.goal)).value();
  const auto still_fails = [&] {
    budget_.poll();
    Component subject = *as_written.subject;
    reorder(subject, sites_, ordering);
    Problem problem = as_written;
    problem.subject = &subject;
    if (found.trace->fault) return run_schedule(problem, *found.schedule).fault.has_value();
    // Stronger orders can only make more calls precede others, which explains no more histories.
    const Replay again = replay(problem, *found.schedule);
    return !again.stuck_at && again.trace.history.actions == found.trace->history.actions;
  };
  for (std::size_t site = 0; site < sites_.size(); ++site) {
    const Orders failing = ordering[site];
    for (const Orders& orders : llvm::reverse(allowed_[site])) {
      if (!is_at_most(failing, orders)) continue;
      ordering[site] = orders;
      if (orders == failing || still_fails()) break;
    }
  }
  return ordering;
}

/// The changes to one site that exceed a failing ordering, for the one that leaves the fewest.
std::vector<Ordering> OrderSearch::ways_out(const Ordering& from, const Ordering& highest) const {
  std::optional<std::vector<Ordering>> fewest;
  for (const Ordering& failing : failing_) {
    if (!is_within(from, failing)) continue;
    std::vector<Ordering> ways;
    for (std::size_t site = 0; site < sites_.size(); ++site) {
      const std::size_t first = ways.size();
      for (const Orders& orders : allowed_[site]) {
        const auto is_below = [&](const Ordering& way) { return is_at_most(way[site], orders); };
        if (is_at_most(from[site], orders) && is_at_most(orders, highest[site]) &&
            !is_at_most(orders, failing[site]) &&
            llvm::none_of(llvm::drop_begin(ways, first), is_below))
          ways.emplace_back(from)[site] = orders;
      }
    }
    if (!fewest || ways.size() < fewest->size()) fewest = std::move(ways);
  }
  return std::move(fewest).value_or(std::vector<Ordering>());
}

std::optional<Ordering> OrderSearch::cheapest(const Ordering& lowest, const Ordering& highest) {
  std::set<std::pair<int, Ordering>> open{{total_cost(lowest), lowest}};
  while (!open.empty()) {
    budget_.poll();
    const Ordering candidate = std::move(open.extract(open.begin()).value().second);
    if (passes(candidate)) return candidate;
    for (Ordering& way : ways_out(candidate, highest))
      open.emplace(total_cost(way), std::move(way));
  }
  return std::nullopt;
}

} // namespace handoff
