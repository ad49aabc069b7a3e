// Follows a library with one run of its specification, chosen by a guess about where each call
// takes effect. Whatever the guess, the run is a real one, so this can prove but never refute.
#pragma once

#include "solver/search/setup.h"
#include "solver/search/specification_run.h"

namespace handoff::search {

struct WitnessPlan {
  /// For each method: a call takes effect at its nth write for good (see Stride), or, if it makes
  /// fewer or n is 0, when it returns.
  std::vector<int> commit_at;
  /// A call without effect may instead return what was right at any of its steps.
  bool observes = false;
};

/// The plans worth trying, likeliest first.
std::vector<WitnessPlan> witness_plans(int methods);

/// Each member advances State::specification, and gives false if it could not.
class Witness {
public:
  Witness(const Setup& setup, const WitnessPlan& plan, State& state, Path& path)
      : program_(*setup.specification), plan_(plan), state_(state), path_(path),
        repeats_(specification_repeats(setup.problem.bounds.unroll, setup.problem.bounds.calls)) {}

  bool start(const Cells& footprint);
  bool follow_call(Thread& thread, std::span<const Term> arguments, const Cells& received);
  bool follow_stride(Thread& thread, const Stride& stride);
  bool follow_return(Thread& thread, Term result, const Cells& given);

private:
  /// Gives a result, or nothing if this way through does not work.
  using Action = llvm::function_ref<std::optional<Term>(Memory&)>;
  /// Gives true to stop at this outcome.
  using Visit = llvm::function_ref<bool(Store&, Term result)>;

  bool attempt(Action action, Visit visit);
  bool adopt(Action action);
  std::optional<Term> run_call(Memory& memory, const Thread& thread) const;
  bool commit(Thread& thread);
  void observe(Thread& thread);

  const Program& program_;
  const WitnessPlan& plan_;
  State& state_;
  Path& path_;
  int repeats_;
};

} // namespace handoff::search
