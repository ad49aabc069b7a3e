// The library that stands for an interface set.
#pragma once

#include "frontend/interface_sets/member.h"

namespace handoff {

/// It picks a member and values for its symbols when it starts. Each method then takes two atomic
/// steps: it waits until its call is the member's next action, and then until its return is.
/// Adds its statics to `model`. There must be a member.
Component compile_interface_set(const std::string& name, const Contract& contract,
                                const std::vector<SetMember>& members, Model& model);

} // namespace handoff
