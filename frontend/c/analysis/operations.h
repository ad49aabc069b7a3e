// The core form's operations on value sets, with the ways in which code tags a pointer.
#pragma once

#include "frontend/c/analysis/areas.h"

namespace handoff::c {

ValueSet apply(const Areas& areas, Op op, const ValueSet& left, const ValueSet& right);

/// Learns what the operation lets the code notice of the addresses in its operands.
void observe(Areas& areas, Op op, const ValueSet& left, const ValueSet& right);

} // namespace handoff::c
