// Which instructions split a search into cases, so that a time-out can say what made it large.
#pragma once

#include "solver/search/symbolic/arithmetic.h"

#include <llvm/ADT/DenseMap.h>

namespace handoff::search {

struct SplitProfile {
  struct Count {
    std::uint64_t splits = 0;
    std::uint64_t of_divisions = 0;
  };

  /// `condition` is what was split on, if anything. Splits outside all instructions are left out.
  void note(Term condition = Term(), int weight = 1) {
    if (running == nullptr) return;
    Count& count = counts[running];
    count.splits += weight;
    if (has_division(condition)) count.of_divisions += weight;
  }

  const Instruction* running = nullptr;
  llvm::DenseMap<const Instruction*, Count> counts;
};

} // namespace handoff::search
