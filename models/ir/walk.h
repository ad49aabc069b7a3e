// Walks over commands and components, for code that reads or rewrites them.
//
// Where a parameter's type is a template's, it may be constant or not.
#pragma once

#include "models/ir/model.h"

#include <algorithm>

namespace handoff {

template <class Kind>
bool is(const Instruction& instruction) {
  return std::holds_alternative<Kind>(instruction.command);
}

template <class C, class Visit>
void for_each_operand(C& command, const Visit& visit) {
  std::visit(
      [&](auto& which) {
        if constexpr (requires { which.address; }) visit(which.address);
        if constexpr (requires { which.key; }) visit(which.key);
        if constexpr (requires { which.value; }) visit(which.value);
        if constexpr (requires { which.condition; }) visit(which.condition);
        if constexpr (requires { which.arguments; })
          for (auto& argument : which.arguments) visit(argument);
        if constexpr (requires { which.values; })
          for (auto& value : which.values) visit(value);
      },
      command);
}

/// Every node of every operand.
template <class C, class Visit>
void for_each_operand_node(C& command, const Visit& visit) {
  for_each_operand(command, [&](auto& operand) { for_each_node(operand, visit); });
}

/// Those nodes that are locals.
template <class C, class Visit>
void for_each_read(C& command, const Visit& visit) {
  for_each_operand_node(command, [&](auto& node) {
    if (node.kind == Expr::Kind::local) visit(node);
  });
}

/// The local that the command assigns, if it assigns one.
template <class C, class Visit>
void for_each_target(C& command, const Visit& visit) {
  std::visit(
      [&](auto& which) {
        if constexpr (requires { which.target; })
          if (which.target >= 0) visit(which.target);
      },
      command);
}

/// Replaces every local that the command reads or assigns.
template <class Rename>
void rename_locals(Command& command, const Rename& rename) {
  for_each_read(command, [&](Expr& local) { local.value = rename(LocalId(local.value)); });
  for_each_target(command, [&](LocalId& target) { target = rename(target); });
}

template <class I, class Visit>
void for_each_edge(I& instruction, const Visit& visit) {
  if (is<command::Return>(instruction)) return;
  visit(instruction.next);
  if (auto* branch = std::get_if<command::Branch>(&instruction.command)) visit(branch->otherwise);
}

/// Every node of every expression of an assertion, but not of the predicates that it applies.
template <class A, class Visit>
void for_each_assertion_node(A& assertion, const Visit& visit) {
  for_each_node(assertion.expr, visit);
  for (auto& argument : assertion.arguments) for_each_node(argument, visit);
  for (auto& part : assertion.parts) for_each_assertion_node(part, visit);
}

template <class C, class Visit>
void for_each_routine(C& component, const Visit& visit) {
  if (component.init) visit(*component.init);
  for (auto& method : component.methods) visit(method);
  for (auto& thread : component.threads) visit(thread);
}

template <class C, class Visit>
void for_each_command(C& component, const Visit& visit) {
  for_each_routine(component, [&](auto& routine) {
    for (auto& instruction : routine.code) visit(instruction.command);
  });
}

template <class Kind>
bool has_command(const Routine& routine) {
  return std::ranges::any_of(routine.code, is<Kind>);
}

template <class Kind>
bool has_command(const Component& component) {
  bool found = false;
  for_each_routine(component, [&](const Routine& routine) { found |= has_command<Kind>(routine); });
  return found;
}

} // namespace handoff
