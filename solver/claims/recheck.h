// Runs an old counterexample against a model that may have changed since.
#pragma once

#include "solver/result.h"

namespace handoff {

/// Violated if the schedule still breaks the check's goal with this key, verified if it runs to its
/// end without doing so, and unknown if it no longer applies. A goal about contracts has no
/// schedule, and is decided afresh.
CheckResult recheck(const Model& model, const Check& check, const std::string& goal_key,
                    const Bounds& bounds, const std::optional<Schedule>& schedule,
                    const Budget& budget);

} // namespace handoff
