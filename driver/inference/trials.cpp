#include "driver/inference/trials.h"

#include "driver/machine.h"
#include "frontend/load.h"
#include "report/wording.h"
#include "solver/claims/check.h"

namespace handoff::inference {

CheckResult Trials::run(const Draft& draft, const Question& question) const {
  // Nearly all take a few milliseconds, so the choice seldom depends on the machine's speed.
  constexpr double most_seconds = 10;
  if (poll_) poll_();
  auto model = load_model_text(unwritten_model, model_text(draft), {nullptr, poll_, &cache_});
  if (!model) return {.detail = llvm::toString(model.takeError())};
  Check check = model->checks.front();
  check.claim = question.claim;
  check.bounds = question.bounds;
  check.memory_model = question.memory_model;
  check.properties = question.properties;
  const Budget budget({deadline_after(Budget::Clock::now(), most_seconds), default_memory_limit()},
                      budget_);
  return run_check(
      *model, check,
      {.engine = EngineChoice::search, .compares_with_sc = false, .warns_of_deadlock = false},
      budget);
}

std::vector<InterfaceAction> actions_of(const CheckResult& result) {
  const Trace* trace = violating_trace(result);
  return trace == nullptr ? std::vector<InterfaceAction>{} : trace->history.actions;
}

} // namespace handoff::inference
