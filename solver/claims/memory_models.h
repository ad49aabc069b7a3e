// What a result says about its memory model.
#pragma once

#include "solver/claims/check.h"
#include "solver/claims/plan.h"

namespace handoff {

/// The model as the first of a result's assumptions.
std::string describe_assumption(MemoryModel model);

/// Points to another model, if the code was evidently written for one.
void suggest_memory_model(CheckResult& result, const Plan& plan);

/// Of a violation under weak memory: runs its goal under sequential consistency for a short time,
/// and says what that finds.
void compare_with_sc(CheckResult& result, const Plan& plan, CheckOptions options,
                     const Budget& budget);

} // namespace handoff
