#include "solver/formula/counterexample.h"

#include "models/theory/ram.h"

namespace handoff::formula {

using unrolling::Step;
using unrolling::Stop;

/// The steps that completed, in order. With a fault, those before it and those that lead to it.
std::vector<const Step*> Counterexamples::steps_of(Valuation& execution, const Stop* fault) {
  const auto holds = [&](Term it) { return execution.holds(workspace_.origins.expand(it)); };
  const auto time_of = [&](const Step* step) { return execution.time_of(run_, step->at); };
  std::vector<const Step*> steps;
  for (const Step& step : run_.events.steps) {
    if (fault != nullptr && time_of(&step) > execution.time_of(run_, fault->at)) continue;
    const bool leads_to_fault = fault != nullptr && step.at.thread == fault->at.thread;
    if (holds(step.reached) && (leads_to_fault || holds(run_.events.is_completed(step.at))))
      steps.push_back(&step);
  }
  std::ranges::sort(steps, {}, time_of);
  return steps;
}

Heap Counterexamples::state_of(Valuation& execution, const unrolling::Cells& cells) {
  unrolling::Origins& origins = workspace_.origins;
  Heap state;
  for (const unrolling::GuardedCell& cell : cells)
    if (execution.holds(origins.expand(cell.guard)))
      state = RamPi::compose(state, {{execution.value(origins.expand(cell.address)),
                                      execution.value(origins.expand(cell.value)), cell.share}})
                  .value();
  return state;
}

Schedule Counterexamples::schedule_of(Valuation& execution, std::span<const Step* const> steps) {
  Schedule schedule{.initial_state = state_of(execution, run_.initial_state),
                    .extra_state = state_of(execution, run_.extra_state)};
  for (StaticId object = 0; object < StaticId(terms_.statics().size()); ++object)
    schedule.layout.push_back(execution.value(Term::address(object)));
  std::vector<const Step*> returns;
  for (const Step* step : steps) {
    Move move{step->kind, step->at.thread, step->method, {}, state_of(execution, step->state)};
    if (execution.holds(workspace_.origins.expand(step->has_values)))
      for (const Term value : step->values)
        move.values.push_back(execution.value(workspace_.origins.expand(value)));
    for (const Term value : step->bound)
      move.bound.push_back(execution.value(workspace_.origins.expand(value)));
    move.lag = int(
        std::ranges::count_if(step->later_writes, std::bind_front(&Valuation::holds, &execution)));
    for (std::size_t number = 0; number < returns.size(); ++number)
      for (const auto& [exit, condition] : step->synchronisations)
        if (returns[number] == &run_.events.steps[exit] && execution.holds(condition))
          move.synchronises_with.push_back(int(number));
    if (std::ranges::any_of(run_.calls, [&](const unrolling::CallTerms& call) {
          return call.contract != nullptr && call.ret.index == step->at.index;
        }))
      returns.push_back(step);
    schedule.moves.push_back(std::move(move));
  }
  return schedule;
}

Schedule Counterexamples::up_to_fault(Valuation& execution, const Stop& fault) {
  const Term fails_earlier = reaches_any(terms_, run_, [&](const Stop& stop) {
    return is_failure(stop) && execution.time_of(run_, stop.at) < execution.time_of(run_, fault.at);
  });
  Valuation small =
      with_small_values(execution, terms_.both(fault.reached, terms_.negate(fails_earlier)));
  const std::vector<const Step*> steps = steps_of(small, &fault);
  Schedule schedule = schedule_of(small, steps);
  const bool last_step_faults = fault.is_in_atomic_step && !steps.empty() &&
                                steps.back()->at.thread == fault.at.thread &&
                                steps.back()->at.atomic_step == fault.at.atomic_step;
  if (!last_step_faults) schedule.moves.push_back({.thread = fault.at.thread});
  return schedule;
}

Schedule Counterexamples::up_to_last_action(Valuation& execution) {
  std::vector<const Step*> steps = steps_of(execution, nullptr);
  const auto is_action = [&](const Step* step) {
    return std::ranges::any_of(run_.calls, [&](const unrolling::CallTerms& call) {
      return step->at.index == call.call.index || step->at.index == call.ret.index;
    });
  };
  while (!steps.empty() && !is_action(steps.back())) steps.pop_back();
  return schedule_of(execution, steps);
}

Valuation Counterexamples::with_small_values(Valuation& execution, Term condition) {
  const Term all =
      terms_.all_of(std::array{condition, run_.formula, run_.placement.of_observed(terms_)});
  return solve_again(execution, all, [](Term leaf) { return leaf.sort() == Sort::word; });
}

Valuation Counterexamples::with_blocks_placed(Valuation& execution) {
  TermSet unobserved;
  for (const unrolling::Block& block : run_.events.blocks)
    if (!run_.placement.observed.contains(block.address)) unobserved.insert(block.address);
  return solve_again(execution, Term::truth(true),
                     [unobserved](Term leaf) { return unobserved.contains(leaf); });
}

Valuation Counterexamples::solve_again(Valuation& execution, Term condition,
                                       const LeafFilter& is_free) {
  const auto narrowed = [&](Term term) { return execution.fix(term, std::not_fn(is_free)); };
  std::vector<Term> words;
  const auto show = [&](Term word) { words.push_back(narrowed(workspace_.origins.expand(word))); };
  const auto show_state = [&](const unrolling::Cells& cells) {
    for (const unrolling::GuardedCell& cell : cells) {
      show(cell.address);
      show(cell.value);
    }
  };
  show_state(run_.initial_state);
  show_state(run_.extra_state);
  for (const Step* step : steps_of(execution, nullptr)) {
    std::ranges::for_each(step->values, show);
    show_state(step->state);
  }
  // A call that faults at once is not among those steps.
  for (const unrolling::CallTerms& call : run_.calls) {
    std::ranges::for_each(call.arguments, show);
    show_state(call.given);
  }
  if (!smt_.solve_small(std::array{narrowed(condition), narrowed(run_.placement.unobserved)},
                        words))
    throw std::logic_error("an execution was lost while its values were made small");
  return {execution, smt_.solution(), is_free};
}

} // namespace handoff::formula
