// What a library's code shows about how it treats its state.
#pragma once

#include "models/ir/model.h"

namespace handoff::logs {

/// Whether the method reads and writes its state in at most one step, on every path.
bool takes_one_step(const Routine& method);

/// Whether SequentialMachine can run the routine exactly. It allocates nothing, reaches memory only
/// as a global plus an index, and asks no more of a `nondet()` than whether it is zero.
bool is_concrete(const Routine& routine);

/// The global that an address of a concrete routine lies in, and the index into it.
struct GlobalAccess {
  StaticId global;
  Expr index;
};
std::optional<GlobalAccess> global_access(const Expr& address);

/// The results that a method may give after it has changed its state.
struct ResultsOfWrites {
  bool is_any = false;
  std::vector<Word> constants;

  bool is_empty() const { return !is_any && constants.empty(); }
  bool contains(Word result) const {
    return is_any || std::ranges::find(constants, result) != constants.end();
  }
};
ResultsOfWrites results_of_writes(const Routine& method);

/// Whether every result of the method is 0 or 1.
bool answers_yes_or_no(const Routine& method);

} // namespace handoff::logs
