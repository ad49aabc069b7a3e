// Small walks over commands that the passes share.
#pragma once

#include "models/control_flow.h"
#include "models/operands.h"

#include <algorithm>
#include <utility>

namespace handoff::c {

/// Calls `visit` on each expression in the command that is a local. C is Command or const Command.
template <class C, class Visit>
void for_each_read(C& command, const Visit& visit) {
  for_each_operand(command, [&](auto& operand) {
    for_each_node(operand, [&](auto& node) {
      if (node.kind == Expr::Kind::local) visit(node);
    });
  });
}

/// Replaces every local that the command reads or assigns.
template <class Rename>
void rename_locals(Command& command, const Rename& rename) {
  for_each_read(command, [&](Expr& local) { local.value = rename(LocalId(local.value)); });
  std::visit(
      [&](auto& which) {
        if constexpr (requires { which.target; }) which.target = rename(which.target);
      },
      command);
}

template <class Visit>
void for_each_edge(Instruction& instruction, const Visit& visit) {
  if (std::holds_alternative<command::Return>(instruction.command)) return;
  visit(instruction.next);
  if (auto* branch = std::get_if<command::Branch>(&instruction.command)) visit(branch->otherwise);
}

inline std::vector<std::vector<Label>> predecessors_in(const Routine& routine) {
  std::vector<std::vector<Label>> predecessors(routine.code.size());
  for (Label label = 0; label < Label(routine.code.size()); ++label)
    for (const Label next : successors(routine.code[label])) predecessors[next].push_back(label);
  return predecessors;
}

/// Whether all that the command does is to give a local a value.
inline bool only_assigns(const Command& command) {
  return std::holds_alternative<command::Assign>(command) ||
         std::holds_alternative<command::Choose>(command);
}

} // namespace handoff::c
