// Parsed files to a Model.
#pragma once

#include "frontend/own/syntax/sources.h"
#include "frontend/text/load_options.h"
#include "models/ir/model.h"

namespace handoff::language {

/// Fills the model with the declarations of all files, and with the checks of the main one.
ModelConstants lower_program(Sources& sources, Model& model, const LoadOptions& options);

} // namespace handoff::language
