// Looks for what a library may have been written to assume, after a violation of its inferred
// model.
#pragma once

#include "driver/inference/trials.h"

namespace handoff::inference {

/// A sentence for each assumption with which the violated check was run again, and passed.
std::vector<std::string> explain_violation(const Draft& draft, const CheckResult& violated,
                                           const Trials& trials);

} // namespace handoff::inference
