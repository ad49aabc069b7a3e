// Chooses the reduction for a check's claim.
#include "models/ir/walk.h"
#include "models/passes/compose.h"
#include "models/passes/sleepers.h"
#include "models/passes/weak_guards.h"
#include "solver/claims/claims.h"
#include "solver/names.h"

#include <array>
#include <set>
#include <utility>

namespace handoff {
namespace {

Goals contract_goals(const Plan& plan) {
  const Check& check = plan.check;
  Goals goals;
  std::set<int> seen{-1};
  for (const int used : {check.contract, check.base, check.inner ? check.inner->contract : -1})
    if ((used == check.contract || !skips_theorem(check)) && seen.insert(used).second)
      goals.push_back(precision_goal(*plan.contract(used), check.bounds));
  if (check.claim == Check::Claim::extends)
    goals.push_back(
        extension_goal(*plan.contract(check.contract), *plan.contract(check.base), check.bounds));
  return goals;
}

/// A client runs its own threads, whatever the bounds say. Contracts must be precise for them all.
void cover_client_threads(Goals& goals, const Component& client) {
  for (Goal& goal : goals)
    if (!goal.is_inner) goal.bounds.threads = std::max(int(client.threads.size()), 1);
}

} // namespace

bool skips_theorem(const Check& check) {
  return check.memory_model != MemoryModel::sc && check.subject >= 0 &&
         (check.base >= 0 || (check.inner && check.inner->via));
}

Plan::Plan(const Model& of_model, const Check& of_check) : model(of_model), check(of_check) {
  goals = contract_goals(*this);
  if (check.subject < 0) return;

  const Component& subject = component(check.subject);
  if (check.inner && check.inner->via && !skips_theorem(check)) {
    plan_abstraction(*this);
  } else {
    const Goals claim = claim_goals(
        *this, check.inner ? linked(subject, component(check.inner->component)) : subject);
    goals.insert(goals.end(), claim.begin(), claim.end());
  }
  if (subject.is_client) {
    cover_client_threads(goals, subject);
    cover_client_threads(direct, subject);
  }
  plan_guards();
  plan_properties();
  for (Goals* list : {&goals, &direct, &guards, &properties})
    for (Goal& goal : *list) drop_sleepers(goal);
  drop_sleepers(termination.value());
}

/// A goal of its own, so that a guard does not hide a violation that the model does allow.
void Plan::plan_guards() {
  Problem problem = std::get<Problem>(goals.back().question);
  std::optional<Component> guarded = with_weak_guards(*problem.subject, problem.memory_model);
  if (!guarded) return;
  problem.subject = &keep(std::move(*guarded));
  problem.specification = nullptr;
  guards.push_back({.key = "weak-guards",
                    .title = "the memory model is exact for " + problem.subject->name,
                    .question = problem,
                    .bounds = goals.back().bounds,
                    .is_sharded = true});
}

void Plan::plan_properties() {
  Goal whole = direct.empty() ? goals.back() : direct.back();
  if (check.base >= 0) {
    const Component* inner = check.inner ? &component(check.inner->component) : nullptr;
    const Component& library = component(check.subject);
    whole = conclusion_goals(*this, inner ? linked(library, *inner) : library,
                             specification(check.specification, inner))
                .back();
  }
  const auto goal_of = [&](Property property) {
    constexpr std::array predicates{" terminates", " is lock-free", " leaks no memory"};
    Problem problem = std::get<Problem>(whole.question);
    problem.property = property;
    Goal goal{.key = std::string(name_of(property)),
              .title = problem.subject->name + predicates.at(std::size_t(property)),
              .bounds = whole.bounds,
              .is_sharded = true};
    // An interface set lists what may happen. Its calls wait wherever that list has no more.
    if (problem.specification && problem.specification->is_interface_set)
      problem.specification = nullptr;
    if (property == Property::terminates && problem.specification) {
      goal.movable_specification = whole.movable_specification;
      goal.overhanging_specification = whole.overhanging_specification;
    } else {
      problem.specification = nullptr;
    }
    goal.question = problem;
    return goal;
  };
  for (const Property property : check.properties) properties.push_back(goal_of(property));
  termination = goal_of(Property::terminates);
}

/// Sleepers tell states apart, and most goals cannot tell who sleeps.
void Plan::drop_sleepers(Goal& goal) {
  auto* problem = std::get_if<Problem>(&goal.question);
  if (problem == nullptr) return;
  const auto drop_in = [&](const Component*& code) {
    if (code != nullptr && has_command<command::Sleepers>(*code))
      code = &keep(without_sleepers(*code));
  };
  if (!problem->is_about_progress() && !counts_woken_threads(*problem->subject))
    drop_in(problem->subject);
  drop_in(problem->specification);
  drop_in(goal.movable_specification);
  drop_in(goal.overhanging_specification);
}

const Contract* Plan::contract(int index) const {
  return index < 0 ? nullptr : &model.contracts.at(std::size_t(index));
}

const Component& Plan::specification(Specification which, const Component* inner) {
  const Component* whole = &component(which.component);
  if (inner && has_command<command::Call>(*whole)) whole = &linked(*whole, *inner);
  if (!which.atomic) return *whole;
  Component atomic = make_atomic(*whole);
  atomic.name = "atomic " + component(which.component).name;
  return keep(std::move(atomic));
}

const Component& Plan::linked(const Component& outer, const Component& inner) {
  Component whole = link(outer, inner);
  whole.name = outer.name + " with " + inner.name;
  return keep(std::move(whole));
}

Goal Plan::goal(std::string key, std::string title, Problem problem) const {
  problem.model = &model;
  problem.memory_model = check.memory_model;
  return {std::move(key), std::move(title), problem, check.bounds};
}

const Goal* Plan::find(std::string_view key) const {
  for (const Goals* list : {&goals, &direct, &guards, &properties})
    for (const Goal& candidate : *list)
      if (candidate.key == key) return &candidate;
  return nullptr;
}

Goal without_guessed_places(Goal goal) {
  std::get<Problem>(goal.question).specification =
      std::exchange(goal.movable_specification, nullptr);
  return goal;
}

std::optional<Problem> problem_of(const Goal& goal) {
  const auto* problem = std::get_if<Problem>(&goal.question);
  if (!problem) return std::nullopt;
  Problem bounded = *problem;
  bounded.bounds = goal.bounds;
  return bounded;
}

Goals claim_goals(Plan& plan, const Component& subject) {
  const Check& check = plan.check;
  const Contract* contract = plan.contract(check.contract);
  Goals goals;
  if (check.claim == Check::Claim::safe) {
    goals = {safety_goal(plan, "safety", subject, contract)};
  } else {
    // `via` must not change what is claimed, so the specification keeps the real inner library.
    const Component& specification = plan.specification(
        check.specification, check.inner ? &plan.component(check.inner->component) : nullptr);
    if (check.base >= 0) return frame_rule_goals(plan, subject, specification);
    goals = refinement_goals(plan, subject, specification, *contract);
  }
  goals.back().is_main = goals.back().is_sharded = true;
  return goals;
}

} // namespace handoff
