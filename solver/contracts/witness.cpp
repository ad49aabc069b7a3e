#include "solver/contracts/witness.h"

#include "models/interpreter/satisfaction.h"

#include <fmt/core.h>

namespace handoff {
namespace {

using interpreter::AssertionInstance;

/// The assertion that the witness is about, once for each way to bind the precondition's names.
std::vector<AssertionInstance> instances_for(const Model& model, const MethodContract& method,
                                             const Bounds& bounds, const ContractWitness& witness) {
  AssertionInstance precondition{&model,         &method.precondition, witness.arguments,
                                 witness.thread, witness.layout,       bounds.predicate_depth()};
  precondition.slots.resize(method.slots);
  if (!witness.in_postcondition) return {precondition};

  std::vector<AssertionInstance> instances;
  for (const auto& match : satisfying_substates(precondition, witness.precondition_state).found) {
    AssertionInstance& postcondition = instances.emplace_back(precondition);
    postcondition.assertion = &method.postcondition;
    postcondition.slots = match.slots;
    postcondition.slots[method.result_slot()] = witness.result.value_or(0);
  }
  return instances;
}

void insist_on(bool is_confirmed) {
  if (!is_confirmed)
    throw Undecided(UnknownReason::internal,
                    "the reference interpreter does not confirm a state that the solver found");
}

const char* assertion_name(const ContractWitness& witness) {
  return witness.in_postcondition ? "postcondition" : "precondition";
}

} // namespace

void confirm_imprecision(const Model& model, const MethodContract& method, const Bounds& bounds,
                         ContractWitness& witness) {
  const auto holds_of_both = [&](const AssertionInstance& instance) {
    const auto found = satisfying_substates(instance, witness.state).found;
    return std::ranges::all_of(witness.substates, [&](const Heap& part) {
      return std::ranges::count(found, part, &interpreter::Match::state) > 0;
    });
  };
  insist_on(witness.substates[0] != witness.substates[1] &&
            std::ranges::any_of(instances_for(model, method, bounds, witness), holds_of_both));
  witness.sentence = fmt::format("Two different parts of one state satisfy the {} of {}, so it "
                                 "does not determine which memory changes hands.",
                                 assertion_name(witness), method.name);
}

void confirm_no_extension(const Model& model, const MethodContract& method,
                          const MethodContract& base, const std::string& base_name,
                          const Bounds& bounds, ContractWitness& witness) {
  const auto holds_of_all = [&](const AssertionInstance& instance) {
    return satisfies(instance, witness.state).has_value();
  };
  const auto holds_of_no_part = [&](const AssertionInstance& instance) {
    const auto matches = satisfying_substates(instance, witness.state);
    return matches.found.empty() && matches.is_complete;
  };
  insist_on(std::ranges::any_of(instances_for(model, method, bounds, witness), holds_of_all) &&
            std::ranges::any_of(instances_for(model, base, bounds, witness), holds_of_no_part));
  witness.sentence =
      fmt::format("A state satisfies the {0} of {1}, but no part of it satisfies the {0} in {2}.",
                  assertion_name(witness), method.name, base_name);
}

} // namespace handoff
