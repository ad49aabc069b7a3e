// `interface H under C from "a.hist", ...`: a set of histories as a specification.
#pragma once

#include "frontend/text/load_options.h"
#include "models/ir/model.h"

#include <llvm/Support/Error.h>

namespace handoff {

/// A library that produces just the histories that those in the files linearize, and their
/// prefixes, with any calls left pending. Adds its statics and sources to `model`, which must
/// already have its predicates and regions.
llvm::Expected<Component> load_interface_set(const std::string& name, const Contract& contract,
                                             const std::vector<std::string>& paths, Model& model,
                                             const ModelConstants& constants);

} // namespace handoff
