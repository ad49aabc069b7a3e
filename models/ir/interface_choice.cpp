// Finds and lends the choice cells of an interface set.
#include "models/ir/interface_choice.h"

namespace handoff {

Assertion choice_cells(const Component& component) {
  if (!component.is_interface_set) return {};
  Assertion cells = component.initially.body.parts.at(0);
  for (Assertion& cell : cells.parts) cell.binds = -1;
  return cells;
}

Component with_choice_cells(Component subject, const Component& specification) {
  Assertion cells = choice_cells(specification);
  if (cells.is_emp() || subject.name == specification.name) return subject;
  Assertion& initially = subject.initially.body;
  if (initially.kind != Assertion::Kind::star)
    initially = {.pos = initially.pos, .parts = {initially}};
  initially.parts.push_back(std::move(cells));
  return subject;
}

} // namespace handoff
