// Runs an old counterexample against a model that may have changed since.
#pragma once

#include "solver/claims/check.h"

namespace handoff {

/// Replays the schedule on the check's goal with this key. An edit easily puts the moves out of
/// step without mending anything, so if they no longer fail, the result says where they stop and
/// is that of the whole check with as many threads and calls. A goal about contracts has no
/// schedule.
CheckResult recheck(const Model& model, Check check, const std::string& goal_key,
                    const Bounds& bounds, const std::optional<Schedule>& schedule,
                    const CheckOptions& options, const Budget& budget);

} // namespace handoff
