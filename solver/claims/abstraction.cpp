// `with L via S under C`: the Abstraction Theorem, for a client or for a library over another.
#include "models/passes/compose.h"
#include "solver/claims/allocation.h"
#include "solver/claims/claims.h"

namespace handoff {
namespace {

Goals prefixed(const std::string& prefix, Goals goals) {
  for (Goal& goal : goals) goal.key = prefix + "/" + goal.key;
  return goals;
}

/// The outer component keeps to the contract, whatever the inner library answers. Its `assert`s
/// may depend on those answers, so they are left to the run with the specification.
Goal outer_safety_goal(Plan& plan, const Component& outer, const Contract& uses) {
  const Check& check = plan.check;
  Goal goal = plan.goal("outer-safety", outer.name + " is memory-safe under " + uses.name,
                        {.subject = &plan.keep(without_assertions(outer)),
                         .offers = plan.contract(check.contract),
                         .uses = &uses,
                         .extra_state = check.extra_state ? &*check.extra_state : nullptr});
  goal.role = Goal::Role::hypothesis;
  return goal;
}

} // namespace

void plan_abstraction(Plan& plan) {
  const Check& check = plan.check;
  const Component& outer = plan.component(check.subject);
  const Component& inner = plan.component(check.inner->component);
  const Component& specification = plan.specification(*check.inner->via);
  const Contract& contract = *plan.contract(check.inner->contract);

  plan.direct = prefixed("direct", claim_goals(plan, plan.linked(outer, inner)));
  // Shards may disagree on whether they need the direct run, so each that does runs all of it.
  for (Goal& goal : plan.direct) goal.is_sharded = false;

  Surroundings around = surroundings_of(outer, plan.contract(check.contract), contract);
  around.owns_cells |= check.extra_state.has_value();
  plan.beyond_theorem = observable_allocation(inner, specification, contract, around);
  // It would see what the inner library keeps in those cells, which no history shows.
  if (outer.stale_reads && transfers_cells(contract))
    plan.beyond_theorem = outer.name + " may read cells that it has handed over";

  plan.goals.push_back(outer_safety_goal(plan, outer, contract));

  // This comes before the inner library's goals, because it counts the calls that they must cover.
  plan.stand_in = &plan.keep(with_parameters_of(specification, inner));
  for (Goal& goal : prefixed("abstract", claim_goals(plan, plan.linked(outer, *plan.stand_in)))) {
    goal.role = Goal::Role::abstract;
    goal.is_sharded = false;
    plan.goals.push_back(std::move(goal));
  }

  plan.inner_calls = bound_calls(outer, plan.contract(check.contract), check.bounds);
  for (Goal& goal : prefixed("inner", refinement_goals(plan, inner, specification, contract))) {
    goal.role = Goal::Role::hypothesis;
    goal.is_inner = true;
    if (outer.is_client) goal.bounds.threads = std::max(int(outer.threads.size()), 1);
    goal.bounds.calls = plan.inner_calls.calls;
    plan.goals.push_back(std::move(goal));
  }
  plan.goals.back().is_sharded = true;
}

} // namespace handoff
