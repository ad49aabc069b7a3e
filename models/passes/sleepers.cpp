#include "models/passes/sleepers.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <algorithm>

namespace handoff {

bool counts_woken_threads(const Component& component) {
  bool counts = false;
  for_each_routine(component, [&](const Routine& routine) {
    if (!has_command<command::Sleepers>(routine)) return;
    const auto live = live_locals(routine);
    for (const Instruction& instruction : routine.code)
      if (const auto* it = std::get_if<command::Sleepers>(&instruction.command))
        counts |= it->operation == command::Sleepers::Operation::wake &&
                  std::ranges::binary_search(live[instruction.next], it->target);
  });
  return counts;
}

Component without_sleepers(Component component) {
  for_each_routine(component, [](Routine& routine) {
    if (!has_command<command::Sleepers>(routine)) return;
    for (Instruction& instruction : routine.code) {
      if (!is<command::Sleepers>(instruction)) continue;
      const auto operation = std::get<command::Sleepers>(instruction.command).operation;
      const LocalId target = target_of(instruction.command);
      if (target < 0) {
        instruction.command = command::Skip{};
      } else if (operation == command::Sleepers::Operation::leave) {
        instruction.command = command::Choose{target, Domain::boolean};
        instruction.text = "times out";
      } else {
        instruction.command = command::Assign{target, Expr::constant(0)};
      }
    }
    finish_routine(routine);
  });
  return component;
}

} // namespace handoff
