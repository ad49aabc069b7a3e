// Short checks of candidate models.
#pragma once

#include "driver/inference/draft.h"
#include "frontend/c/import_cache.h"
#include "solver/claims/result.h"

namespace handoff::inference {

/// The name under which a model that is not written appears. Its paths start from the working
/// directory.
constexpr const char* unwritten_model = "(inferred model)";

struct Question {
  Check::Claim claim = Check::Claim::safe;
  Bounds bounds{.threads = 1};
  MemoryModel memory_model = MemoryModel::sc;
  std::set<Property> properties;
};

class Trials {
public:
  /// `poll` may throw to end the work. So does `budget`, if there is one.
  Trials(CImportCache& cache, std::function<void()> poll, const Budget* budget = nullptr)
      : cache_(cache), poll_(std::move(poll)), budget_(budget) {}

  /// Unknown if the draft does not load, or takes too long.
  CheckResult run(const Draft& draft, const Question& question = {}) const;
  bool passes(const Draft& draft, const Question& question = {}) const {
    return run(draft, question).verdict == Verdict::verified;
  }

private:
  CImportCache& cache_;
  std::function<void()> poll_;
  const Budget* budget_;
};

/// The history of the result's counterexample; empty if it has none.
std::vector<InterfaceAction> actions_of(const CheckResult& result);

} // namespace handoff::inference
