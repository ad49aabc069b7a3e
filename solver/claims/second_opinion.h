// One engine's answer, put to the other.
#pragma once

#include "solver/claims/check.h"
#include "solver/claims/plan.h"

namespace handoff {

constexpr const char* search_missed_violation =
    "the search found no violation where the formula engine found one";
constexpr const char* formula_missed_violation =
    "the formula engine found no violation where the search found one";

/// A goal that an engine has found to hold.
struct Pass {
  Goal goal;
  bool is_by_formula = false;
  std::set<SourcePos> cut_loops;
  bool depth_cut = false;
  const Goal* planned = nullptr; ///< As the plan has it, before its bounds were known.
  std::size_t obligation = 0;    ///< Its place in the result.
};

struct SecondOpinion {
  /// Z3 proved the claim for all executions with up to this many calls. INT_MAX if it proved every
  /// goal in full.
  int calls = 0;
  /// If it did not, the index of the pass at which it stopped, and its answer to that goal.
  std::optional<std::size_t> doubted;
  Outcome outcome;
  /// Whether a bound on loops or predicates cut its proof of a goal, and not that of the search.
  bool is_narrower = false;
  Statistics statistics;
};

/// Has the formula engine prove again what the search proved, all goals call by call. With
/// EngineChoice::automatic it stops when the work for that is spent.
SecondOpinion ask_formula_engine(std::span<const Pass> passes, const CheckOptions& options,
                                 const Budget& budget);

/// Whether the search should have found the violation that the formula engine found in its pass.
bool is_contradicted(const Pass& pass, const CheckOptions& options);

/// Whether the formula engine proves that there is no violation like the one in `search`.
bool formula_engine_denies(const Problem& problem, const Outcome& search,
                           const CheckOptions& options, const Budget& budget);

} // namespace handoff
