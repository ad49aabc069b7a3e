// The entry point of the solver layer: decides one check of a model.
#pragma once

#include "solver/claims/result.h"

namespace handoff {

enum class EngineChoice : std::uint8_t { automatic, formula, search };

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
