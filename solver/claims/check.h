// The entry point of the solver layer: decides one check of a model.
#pragma once

#include "solver/claims/result.h"

namespace handoff {

enum class EngineChoice : std::uint8_t { automatic, formula, search, both };

/// A test may put a faulty engine in the place of either.
struct Deciders {
  decltype(&run_search_engine) search = run_search_engine;
  decltype(&run_formula_engine) formula = run_formula_engine;
};

/// About a second, in the units of an Allowance.
constexpr std::uint64_t default_confirmation_work = 1'000'000'000;

/// Where a running check has got to.
struct Progress {
  std::string obligation;
  std::optional<Bounds> passed; ///< The largest bounds at which that obligation holds so far.
  bool is_last = false;         ///< Whether the whole claim holds at those bounds.
};

struct CheckOptions {
  EngineChoice engine = EngineChoice::automatic;
  EngineOptions engines;                            ///< Its own on_progress is not used.
  std::function<void(const Progress&)> on_progress; ///< Called from any thread.
  /// Takes a verdict before the work that only adds to it: Z3's confirmation of a pass under
  /// EngineChoice::automatic, or the comparison of a violation with sequential consistency.
  std::function<void(const CheckResult&)> on_verdict;
  /// What Z3 may then spend, for the whole check.
  std::uint64_t confirmation_work = default_confirmation_work;
  /// If set, the work that only adds to a verdict has this budget, and not that of the check.
  const Budget* confirmation_budget = nullptr;
  Deciders deciders;
  /// Whether a violation under weak memory is followed by a run under sequential consistency.
  bool compares_with_sc = true;
  /// Whether a pass without `terminates` is followed by a short search for a deadlock.
  bool warns_of_deadlock = true;
};

/// The name, claim, place and bounds of a check, with the verdict `unknown`.
CheckResult undecided_result(const Model& model, const Check& check);

/// Throws Undecided if the component's model does not reach to this thread.
void require_threads(const Component& component, int threads);

/// Never throws: whatever goes wrong is an `unknown` with its reason. Every violation has been
/// replayed by the reference interpreter. Several checks may run at once.
CheckResult run_check(const Model& model, const Check& check, const CheckOptions& options,
                      const Budget& budget);

} // namespace handoff
