#include "solver/search/passes/proof_steps.h"

#include "solver/search/explore/in_parallel.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

ProofFlaw check_steps(Stepper& stepper, const State& member,
                      llvm::function_ref<bool(State&, const Step&)> is_covered,
                      llvm::function_ref<void()> after_moves) {
  ProofFlaw flaw;
  const auto visit = [&](State& next, const Step& step) {
    if (step.result != Step::Result::moved)
      flaw = "a step from one of its states fails";
    else if (!is_covered(next, step))
      flaw = member.is_started ? "a step leads out of it" : "it lacks an initial state";
    return !flaw;
  };
  for (const Moves moves : {Moves::of_threads, Moves::new_calls}) {
    if (flaw || (moves == Moves::new_calls && !member.is_started)) break;
    stepper.for_each_successor(member, moves, visit);
    after_moves();
  }
  if (!stepper.reached().runaway_loops.empty()) return "it cuts a loop that it does not count";
  if (!stepper.reached().scalarset.is_empty()) return "it swaps threads that can be told apart";
  return flaw;
}

ProofFlaw check_pieces(std::size_t jobs, std::size_t pieces,
                       llvm::function_ref<ProofFlaw(std::size_t job, std::size_t piece)> check) {
  std::vector<ProofFlaw> flaws(jobs);
  in_parallel(jobs, pieces, [&](std::size_t job, std::size_t piece) {
    if (!flaws[job]) flaws[job] = check(job, piece);
  });
  const auto found = llvm::find_if(flaws, [](const ProofFlaw& flaw) { return flaw.has_value(); });
  return found == flaws.end() ? std::nullopt : *found;
}

} // namespace handoff::search
