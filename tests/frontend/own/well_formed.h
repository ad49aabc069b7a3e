// What the engines take for granted of a lowered model. The tests and the fuzzer both check it.
#pragma once

#include "models/ir/model.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

namespace handoff {

/// The first promise of models/ir/routine.h that the routine breaks, or nothing.
inline std::string routine_defect(const Routine& routine, const Component& component) {
  const auto locals = Word(routine.locals.size());
  std::vector<int> atomic_depth(routine.code.size(), -1);
  atomic_depth.at(0) = 0;
  // finish_routine leaves every instruction after one of its predecessors.
  for (std::size_t label = 0; label < routine.code.size(); ++label) {
    const Command& command = routine.code[label].command;
    bool has_its_locals = target_of(command) < locals;
    for_each_operand(command, [&](const Expr& expr) {
      for_each_node(expr, [&](const Expr& node) {
        has_its_locals &=
            node.kind != Expr::Kind::local || (0 <= node.value && node.value < locals);
      });
    });
    if (!has_its_locals) return "an unknown local";
    const auto* collect = std::get_if<command::Collect>(&command);
    if (collect != nullptr && std::size_t(collect->collection) >= component.collections.size())
      return "an unknown collection";

    const int depth = atomic_depth[label] +
                      int(std::holds_alternative<command::BeginAtomic>(command)) -
                      int(std::holds_alternative<command::EndAtomic>(command));
    if (depth < 0) return "unreachable code, or the end of no atomic block";
    if (depth > 0 && (std::holds_alternative<command::Return>(command) ||
                      std::holds_alternative<command::Call>(command)))
      return "a call or return in an atomic block";
    for (const Label next : successors(routine.code[label])) {
      if (std::size_t(next) >= routine.code.size()) return "an edge that leads nowhere";
      if (atomic_depth[next] >= 0 && atomic_depth[next] != depth) return "unbalanced atomic blocks";
      atomic_depth[next] = depth;
    }
  }
  return "";
}

inline std::string model_defect(const Model& model) {
  for (const Component& component : model.components) {
    std::vector<const Routine*> routines;
    if (component.init) routines.push_back(&*component.init);
    for (const Routine& method : component.methods) routines.push_back(&method);
    for (const Routine& thread : component.threads) routines.push_back(&thread);
    for (const Routine* routine : routines)
      if (const std::string defect = routine_defect(*routine, component); !defect.empty())
        return component.name + "." + routine->name + " has " + defect;
  }
  return "";
}

} // namespace handoff
