#include "driver/orders/sites.h"

#include "frontend/text/memory_orders.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"
#include "models/theory/order_names.h"

#include <algorithm>
#include <map>

namespace handoff {
namespace {

/// One copy of a site: an access or a fence, or the accesses of one atomic block.
struct SiteCopy {
  OrderSite site;
  std::vector<Label> labels;
};

OrderSite site_of(const Routine& routine, const std::vector<Label>& labels) {
  OrderSite site{routine.code[labels.front()].pos};
  site.pos.inlined = -1;
  MemoryOrder loaded = MemoryOrder::plain;
  MemoryOrder stored = MemoryOrder::plain;
  for (const Label label : labels)
    std::visit(Overloaded{[&](const command::Load& it) {
                            loaded = it.order;
                            if (it.failure_order) site.written.failure = it.failure_order;
                          },
                          [&](const command::Store& it) { stored = it.order; },
                          [&](const command::Fence& it) {
                            loaded = stored = it.order;
                            site.operation = AtomicOperation::fence;
                          },
                          [](const auto&) {}},
               routine.code[label].command);
  site.written.success = order_of_update(loaded, stored);
  if (site.written.failure)
    site.operation = AtomicOperation::compare_and_swap;
  else if (site.operation != AtomicOperation::fence && stored != MemoryOrder::plain)
    site.operation =
        loaded != MemoryOrder::plain ? AtomicOperation::update : AtomicOperation::store;
  return site;
}

std::vector<SiteCopy> copies_in(const Routine& routine) {
  const std::vector<Label> first = outermost_blocks(routine);
  std::map<std::pair<Label, SourcePos>, std::vector<Label>> operations;
  for (Label label = 0; label < Label(routine.code.size()); ++label) {
    const Instruction& it = routine.code[label];
    if (it.order_source != OrderSource::chosen ||
        !(is<command::Load>(it) || is<command::Store>(it) || is<command::Fence>(it)))
      continue;
    if (first[label] >= 0) operations[{first[label], it.pos}].push_back(label);
  }
  std::vector<SiteCopy> copies;
  copies.reserve(operations.size());
  for (const auto& [key, labels] : operations) copies.push_back({site_of(routine, labels), labels});
  return copies;
}

void give_orders(Command& command, const Orders& orders) {
  std::visit(Overloaded{[&](command::Load& it) {
                          it.order = c11::for_load(orders.success);
                          if (it.failure_order) it.failure_order = orders.failure;
                        },
                        [&](command::Store& it) { it.order = c11::for_store(orders.success); },
                        [&](command::Fence& it) { it.order = orders.success; }, [](auto&) {}},
             command);
}

bool is_at_most(MemoryOrder weaker, MemoryOrder stronger) {
  return (!acquires(weaker) || acquires(stronger)) && (!releases(weaker) || releases(stronger)) &&
         (weaker != MemoryOrder::seq_cst || stronger == MemoryOrder::seq_cst);
}

int cost_of(MemoryOrder order) {
  return int(acquires(order)) + int(releases(order)) + (order == MemoryOrder::seq_cst ? 3 : 0);
}

} // namespace

std::vector<OrderSite> find_order_sites(const Problem& problem) {
  std::vector<OrderSite> sites;
  const auto add = [&](const Routine& routine) {
    for (const SiteCopy& copy : copies_in(routine)) sites.push_back(copy.site);
  };
  for (const Routine& thread : problem.subject->threads) add(thread);
  for (const Routine& method : problem.subject->methods)
    if (problem.offers != nullptr && find_named(problem.offers->methods, method.name) != nullptr)
      add(method);
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  return sites;
}

void reorder(Component& component, const std::vector<OrderSite>& sites, const Ordering& ordering) {
  for_each_routine(component, [&](Routine& routine) {
    for (const SiteCopy& copy : copies_in(routine))
      if (const auto found = std::ranges::lower_bound(sites, copy.site);
          found != sites.end() && *found == copy.site)
        for (const Label label : copy.labels)
          give_orders(routine.code[label].command, ordering[found - sites.begin()]);
  });
}

std::vector<Orders> allowed_orders(const OrderSite& site) {
  using enum MemoryOrder;
  std::vector<Orders> allowed;
  for (const MemoryOrder order : {relaxed, acquire, release, acq_rel, seq_cst}) {
    if ((site.operation == AtomicOperation::load && order != c11::for_load(order)) ||
        (site.operation == AtomicOperation::store && order != c11::for_store(order)))
      continue;
    if (site.operation != AtomicOperation::compare_and_swap) {
      allowed.push_back({order});
      continue;
    }
    // C11 does not let the order on failure be the stronger, although later standards do.
    for (const MemoryOrder failure : {relaxed, acquire, seq_cst})
      if (is_at_most(failure, order) || Orders{order, failure} == site.written)
        allowed.push_back({order, failure});
  }
  std::ranges::stable_sort(allowed, {}, [](const Orders& orders) { return cost_of(orders); });
  return allowed;
}

bool is_at_most(const Orders& weaker, const Orders& stronger) {
  return is_at_most(weaker.success, stronger.success) &&
         is_at_most(weaker.failure.value_or(MemoryOrder::relaxed),
                    stronger.failure.value_or(MemoryOrder::relaxed));
}

int cost_of(const Orders& orders) {
  return cost_of(orders.success) + cost_of(orders.failure.value_or(MemoryOrder::relaxed));
}

} // namespace handoff
