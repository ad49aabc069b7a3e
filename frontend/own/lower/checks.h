// Checks: their names resolved, and everything refused that would make a claim meaningless.
#pragma once

#include "frontend/own/lower/components.h"

namespace handoff::language {

/// `facts` has one entry for each of the model's components.
Check lower_check(Environment& environment, const std::vector<ComponentFacts>& facts,
                  const CheckSyntax& syntax);

} // namespace handoff::language
