// The atomic sections that an adapter opens and closes by calls, which need not pair up.
#pragma once

#include "frontend/c/sources.h"

#include <set>

namespace handoff::c {

/// Refuses a routine in which a path closes a section that is not open, returns from inside one, or
/// meets another path at another depth. A path that has failed has its sections closed for it.
/// The accesses in the blocks that begin at `sections` become seq_cst.
std::optional<Refusal> settle_atomic_sections(Routine& routine, const std::set<Label>& sections);

} // namespace handoff::c
