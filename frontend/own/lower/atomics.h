// The functions of C11's <stdatomic.h>.
#pragma once

#include "frontend/own/lower/primitives.h"

#include <span>

namespace handoff::language {

std::span<const Primitive> atomic_functions();

} // namespace handoff::language
