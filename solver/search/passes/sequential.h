// The passes under sequential consistency: which of them run, and in what order.
//
// A small problem is settled by the exact pass at once. A larger one is first offered to the passes
// that can only prove, and comes back to the exact pass if they fail. What they prove counts only
// once it has been checked.
#pragma once

#include "solver/search/explore/explorer.h"
#include "solver/search/passes/proof_check.h"

namespace handoff::search {

class SequentialPasses {
public:
  /// Keeps the statistics, the calls finished and the internal errors of `outcome` up to date.
  SequentialPasses(const Setup& setup, const EngineOptions& options, PassRules rules,
                   std::deque<SolverCache>& solvers, ExplorerHooks hooks, Outcome& outcome);

  /// The rules of the result point into this object.
  FinishedPass run();

private:
  std::optional<Exploration> prove_with_witness();
  FinishedPass try_guess(const LinearizationGuess& guess);
  FinishedPass screen(const LinearizationGuess& guess, int calls);
  FinishedPass follow(const LinearizationGuess& guess, const char* name);
  bool are_histories_cheap(const FinishedPass& screening);

  std::optional<Exploration> prove_modularly(const LinearizationGuess* guess);
  std::optional<Exploration> prove_modularly_near(const LinearizationGuess& guess,
                                                  const Reached& screened);
  bool accept(const ProofFlaw& flaw);

  Exploration explore_exactly(std::uint64_t max_states);
  Exploration explore_small(PassRules& rules, int calls, std::uint64_t max_states);
  void find_dead_cells();
  void use_scalarset(PassRules& rules) const;
  bool can_every_method_return() const;
  PassRules rules_without_history(const LinearizationGuess* guess) const;
  ExplorerHooks hooks(std::uint64_t max_states) const;

  const Setup& setup_;
  const EngineOptions& options_;
  PassRules rules_;
  std::deque<SolverCache>& solvers_;
  const ExplorerHooks hooks_;
  Outcome& outcome_;
  const bool can_split_ = setup_.reductions.modular && !options_.count_linked_calls;
  std::optional<Movers> movers_;
  std::optional<DeadCells> dead_cells_;
  Reached reached_so_far_;
};

} // namespace handoff::search
