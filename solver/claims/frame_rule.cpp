// `L refines S under C by frame from B`: the four conditions of the paper's frame rule.
#include "models/passes/compose.h"
#include "solver/claims/allocation.h"
#include "solver/claims/claims.h"

namespace handoff {

Goals conclusion_goals(Plan& plan, const Component& library, const Component& specification) {
  const Component extra{.initially = plan.check.extra_state.value_or(ClosedAssertion{})};
  Goals goals =
      refinement_goals(plan, plan.keep(link(library, extra)), plan.keep(link(specification, extra)),
                       *plan.contract(plan.check.contract));
  for (Goal& goal : goals) goal.key = "extended-" + goal.key;
  return goals;
}

Goals frame_rule_goals(Plan& plan, const Component& library, const Component& specification) {
  const Check& check = plan.check;
  if (skips_theorem(check)) {
    Goals goals = conclusion_goals(plan, library, specification);
    goals.back().is_main = goals.back().is_sharded = true;
    return goals;
  }
  const Contract& extended = *plan.contract(check.contract);
  const Contract& base = *plan.contract(check.base);
  const ClosedAssertion* extra_state = check.extra_state ? &*check.extra_state : nullptr;

  Goals goals;
  const auto condition = [&goals](int number, Goal goal) -> Goal& {
    goal.title = "condition " + std::to_string(number) + ": " + goal.title;
    goal.role = Goal::Role::side_condition;
    return goals.emplace_back(std::move(goal));
  };
  const auto safe_with_extra_state = [&](std::string key, const Component& subject) {
    Goal goal = safety_goal(plan, std::move(key), subject, &extended);
    std::get<Problem>(goal.question).extra_state = extra_state;
    return goal;
  };

  const Goals classical = refinement_goals(plan, library, specification, base);
  condition(1, extension_goal(extended, base, check.bounds));
  condition(2, safety_goal(plan, "safety", library, &base));
  condition(2, classical.front());
  condition(2, safe_with_extra_state("extended-safety", library));
  condition(2, safe_with_extra_state("extended-specification-safety", specification));
  condition(3, classical.back()).is_sharded = true;
  const Problem unchanged{
      .subject = &library, .offers = &extended, .frame_base = &base, .extra_state = extra_state};
  condition(4,
            plan.goal("frame", library.name + " gives the extra state back unchanged", unchanged))
      .is_main = true;

  const bool has_extra_cells = transfers_cells(extended) || extra_state != nullptr;
  if (const auto why =
          observable_allocation(library, specification, base, {has_extra_cells, has_extra_cells})) {
    goals.push_back(conclusion_goals(plan, library, specification).back());
    goals.back().title += ", checked directly because " + *why;
  }
  return goals;
}

} // namespace handoff
