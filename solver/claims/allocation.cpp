// A test on the text of the components, which errs towards "observable".
#include "solver/claims/allocation.h"

#include "models/ir/walk.h"

namespace handoff {
namespace {

bool may_hold_cells(const Assertion& assertion) {
  return assertion.kind == Assertion::Kind::cell || assertion.kind == Assertion::Kind::predicate ||
         std::ranges::any_of(assertion.parts, may_hold_cells);
}

} // namespace

bool transfers_cells(const Contract& contract) {
  return std::ranges::any_of(contract.methods, [](const MethodContract& method) {
    return may_hold_cells(method.precondition) || may_hold_cells(method.postcondition);
  });
}

Surroundings surroundings_of(const Component& outer, const Contract* offers, const Contract& uses) {
  const bool acquires = has_command<command::New>(outer) || (offers && transfers_cells(*offers));
  // A library's globals are private, and `new` never yields one.
  const bool starts_with_cells =
      may_hold_cells(outer.initially.body) || (outer.is_client && !outer.globals.empty());
  return {acquires || starts_with_cells || transfers_cells(uses), acquires};
}

std::optional<std::string> observable_allocation(const Component& library,
                                                 const Component& specification,
                                                 const Contract& contract, Surroundings around) {
  // To explain a history, the specification may pick an address that is taken on the other side.
  if (around.owns_cells && has_command<command::New>(specification))
    return specification.name + " allocates";
  // The other side may get a cell that one of the two has freed, while the other still has it.
  if (around.acquires_cells &&
      (transfers_cells(contract) || may_hold_cells(specification.initially.body)))
    for (const Component* component : {&library, &specification})
      if (has_command<command::Delete>(*component)) return component->name + " frees memory";
  return std::nullopt;
}

} // namespace handoff
