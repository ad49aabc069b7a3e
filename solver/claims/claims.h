// The reduction of each claim to goals.
#pragma once

#include "solver/claims/plan.h"

namespace handoff {

Goal precision_goal(const Contract& contract, const Bounds& bounds);
Goal extension_goal(const Contract& contract, const Contract& base, const Bounds& bounds);

/// A library under the most general client of `contract`. For a client, `contract` is that of
/// its calls, and null if it is a complete program.
Goal safety_goal(const Plan& plan, std::string key, const Component& subject,
                 const Contract* contract);

/// The last goal is the refinement itself.
Goals refinement_goals(Plan& plan, const Component& library, const Component& specification,
                       const Contract& contract);

Goals frame_rule_goals(Plan& plan, const Component& library, const Component& specification);

/// The frame rule's conclusion as goals of its own, for what its proof does not extend to.
Goals conclusion_goals(Plan& plan, const Component& library, const Component& specification);

/// The check's claim, with `subject` in the place of its own.
Goals claim_goals(Plan& plan, const Component& subject);

/// Adds the goals of a claim `with L via S under C` to the plan.
void plan_abstraction(Plan& plan);

/// The calls that `outer` makes in its own threads, or in the calls that `bounds` let it receive.
CallBound bound_calls(const Component& outer, const Contract* offers, const Bounds& bounds);

} // namespace handoff
