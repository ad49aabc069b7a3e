// What a check says about `terminates`, `lock_free` and `leak_free`, once its claim holds.
#pragma once

#include "solver/claims/check.h"
#include "solver/claims/plan.h"

namespace handoff {

/// Says that the formula engine has left the properties to the search, if it was asked.
void note_engine_of_properties(CheckResult& result, const CheckOptions& options);

/// For a pass that does not include `terminates`: looks briefly for a deadlock that the
/// specification does not share.
void warn_of_deadlock(CheckResult& result, const Plan& plan, const CheckOptions& options,
                      const Budget& budget);

} // namespace handoff
