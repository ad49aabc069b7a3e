// Proposes an order for a history of a queue or a stack with distinct values, or a small part of it
// to blame. It does not search, and neither answer is to be trusted until it has been checked.
#pragma once

#include "solver/histories/logs/discipline.h"

#include <variant>

namespace handoff::logs {

/// Operations that the library can produce by themselves if it can produce the whole history.
struct Blame {
  std::string_view cause;            ///< The rest of a sentence that begins "they".
  std::vector<Operation> operations; ///< In the order of their calls.
};

/// Neither if a value is inserted twice, or is the one that stands for an empty container.
std::variant<std::monostate, Run, Blame>
propose(const Discipline& discipline, std::span<const Operation> operations, const Budget& budget);

} // namespace handoff::logs
