// The atomic sections that an adapter opens and closes by calls, which need not pair up.
#pragma once

#include "frontend/c/sources.h"

namespace handoff::c {

/// Refuses a routine in which a path closes a section that is not open, returns from inside one, or
/// meets another path at another depth. A path that has failed has its sections closed for it.
std::optional<Refusal> balance_atomic_sections(Routine& routine);

} // namespace handoff::c
