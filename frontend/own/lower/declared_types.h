// Keeps the names of fields, and what is a pointer, for the wording of traces.
#pragma once

#include "frontend/own/lower/environment.h"

namespace handoff::language {

/// Fills in Model::types, once all else is lowered. It refuses nothing.
void keep_declared_types(Environment& environment);

} // namespace handoff::language
