#include "solver/formula/workbench.h"

#include <utility>

namespace handoff::formula {

void Workbench::poll() {
  // Of building one node, with the work around it, in the units of an Allowance.
  constexpr std::uint64_t cost_of_node = 200;
  budget.poll();
  if (allowance_ == nullptr) return;
  const std::uint64_t paid = std::exchange(work_paid_, terms.work());
  allowance_->spend((work_paid_ - paid) * cost_of_node);
}

void Workbench::clear() {
  smt.forget_terms();
  terms.clear();
}

} // namespace handoff::formula
