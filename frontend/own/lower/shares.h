// Shares as written: constant expressions over the rationals.
#pragma once

#include "frontend/own/lower/environment.h"

namespace handoff::language {

/// Refuses a share outside (0, 1].
Share lower_share(Environment& environment, const Scope& scope, const Node& node);

} // namespace handoff::language
