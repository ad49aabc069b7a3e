// A Problem, prepared for the search.
#pragma once

#include "solver/engine.h"
#include "solver/search/state/program.h"
#include "solver/search/state/state_table.h"

#include <optional>

namespace handoff::search {

/// What the search may do for one problem: each member needs its switch to be on, and the
/// conditions of its argument to hold.
struct ActiveReductions {
  Caching caching = Caching::none;
  bool symmetry = false;
  bool scalarset = false; ///< In place of symmetry, where only the library mentions `tid`.
  bool dead_data = false;
  bool dead_cells = false;
  bool transactions = false;  ///< Lipton's reduction joins private steps to their neighbours.
  bool movers = false;        ///< And locks, and accesses that never race.
  bool lazy_reads = false;    ///< A read waits for its thread's next write, or one to its cell.
  bool joins_calls = false;   ///< A call is one transaction with the callee's first step.
  bool joins_returns = false; ///< A return is one transaction with the step before it.
  bool saturation = false;    ///< A state covers its equals that needed more calls.
  bool witness = false;
  bool modular = false;
  bool race_freedom = false;
  bool fresh_threads = false;
  bool views = false;
  bool heap_only_grows = false; ///< So a pass that only proves need not say that cells are apart.
};

/// Shared by all threads and passes.
struct Setup {
  Setup(const Problem& question, const Reductions& allowed);

  Problem problem;
  ActiveReductions reductions;
  mutable Terms terms;
  Program subject;
  std::optional<Program> specification;
  std::vector<MethodCases> offers;
  std::vector<MethodCases> uses;
  std::vector<MethodCases> frame_base;
  Cases extra_state;
  bool transfers = false; ///< Some call or return carries memory.
  /// The specification may have to refuse a call that the library accepts, because the library
  /// deletes or the specification allocates. Otherwise only a return can make a history
  /// non-linearizable.
  bool calls_need_checking = false;
};

} // namespace handoff::search
