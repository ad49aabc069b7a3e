// Finds from a library's code that it is an unbounded queue or stack.
#pragma once

#include "solver/histories/logs/machine.h"

namespace handoff::logs {

struct Discipline {
  bool is_queue = false;
  /// For each method: whether it inserts its one argument. The others that are called remove.
  std::vector<bool> inserts;
  Word empty = 0; ///< What a removal returns if there is nothing to remove.
};

/// Nothing unless the library starts empty, and each of these operations is an insertion at one end
/// of one sequence, with the result that it always has, or a removal from one end of it.
std::optional<Discipline> discipline_of(const SequentialMachine& machine,
                                        std::span<const Operation> operations);

} // namespace handoff::logs
