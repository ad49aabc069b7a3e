// Parsed files to a Model.
#pragma once

#include "frontend/load.h"
#include "frontend/syntax/sources.h"

namespace handoff::language {

/// Fills the model with the declarations of all files, and with the checks of the main one.
ModelConstants lower_program(Sources& sources, Model& model, const std::function<void()>& poll);

} // namespace handoff::language
