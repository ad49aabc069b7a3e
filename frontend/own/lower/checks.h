// Checks: their names resolved, and everything refused that would make a claim meaningless.
#pragma once

#include "frontend/own/lower/components.h"
#include "frontend/own/lower/refusals.h"

namespace handoff::language {

/// `facts` has one entry for each of the model's components. A refused function that the check
/// needs is added to `refusals`, and the check is then of no use.
Check lower_check(Environment& environment, const std::vector<ComponentFacts>& facts,
                  const CheckSyntax& syntax, NeededRefusals& refusals);

} // namespace handoff::language
