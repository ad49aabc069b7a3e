#include "solver/claims/atomicity.h"

#include "solver/histories/logs/sequential_code.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// A forgotten `atomic` shows within these, mostly at once.
constexpr int atomicity_threads = 2;
constexpr int atomicity_calls = 4;
constexpr double atomicity_seconds = 2;

} // namespace

bool needs_atomic(const Model& model, int library, const Check& like, const Budget& budget) {
  const Component& component = model.components[library];
  const auto is_one_step = [&](const MethodContract& method) {
    const Routine* routine = find_named(component.methods, method.name);
    return routine == nullptr || logs::takes_one_step(*routine);
  };
  if (component.is_interface_set ||
      std::ranges::all_of(model.contracts[like.contract].methods, is_one_step))
    return false;
  Check check{.claim = Check::Claim::refines,
              .subject = library,
              .contract = like.contract,
              .specification = {library, true},
              .bounds = like.bounds};
  if (like.inner) check.inner = InnerLibrary{like.inner->component};
  check.bounds.threads = std::min(check.bounds.threads, atomicity_threads);
  check.bounds.calls = std::min(check.bounds.calls, atomicity_calls);
  const Budget brief({.deadline = deadline_after(Budget::Clock::now(), atomicity_seconds)},
                     &budget);
  const CheckResult result = run_check(model, check, {.engine = EngineChoice::search}, brief);
  return result.verdict == Verdict::violated && result.kind == ViolationKind::not_linearizable;
}

void warn_of_racy_specification(CheckResult& result, const Model& model, const Check& check,
                                const Budget& budget) {
  if (result.verdict != Verdict::verified || check.claim != Check::Claim::refines ||
      check.specification.atomic ||
      !needs_atomic(model, check.specification.component, check, budget))
    return;
  result.warnings.push_back(fmt::format(
      "{0} is not linearizable itself: its methods interleave to give results that no order of "
      "whole calls gives, and this pass allows those. If each call is meant to be one step, write "
      "`refines atomic {0}`.",
      model.components[check.specification.component].name));
}

} // namespace handoff
