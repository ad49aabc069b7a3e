// The expressions in a command, for code that reads or rewrites them.
#pragma once

#include "models/routine.h"

namespace handoff {

/// C is Command or const Command.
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

} // namespace handoff
