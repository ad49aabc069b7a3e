// What the checks of sets of states and of sets of views have in common.
#pragma once

#include "solver/search/passes/proof_check.h"

namespace handoff::search {

/// Runs every step from a member. `is_covered` may spoil the successor.
ProofFlaw check_steps(
    Stepper& stepper, const State& member, llvm::function_ref<bool(State&, const Step&)> is_covered,
    llvm::function_ref<void()> after_moves = [] {});

/// The flaw that one of the pieces has.
ProofFlaw check_pieces(std::size_t jobs, std::size_t pieces,
                       llvm::function_ref<ProofFlaw(std::size_t job, std::size_t piece)> check);

/// After the checks, one for each job, have run every step.
template <class Check>
ProofFlaw check_movers(const Setup& setup, const std::deque<Check>& checks) {
  Reached reached;
  for (const Check& check : checks) reached.merge(check.reached());
  if (!reached.refuted_movers(setup.terms).empty()) return "it moves an access that races";
  return std::nullopt;
}

} // namespace handoff::search
