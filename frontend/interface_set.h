// `interface H under C from "a.hist", ...`: a set of histories as a specification.
#pragma once

#include "models/model.h"

#include <llvm/Support/Error.h>

namespace handoff {

/// A library that produces just the histories that those in the files linearize, and their
/// prefixes. Adds its statics and sources to `model`.
llvm::Expected<Component> load_interface_set(const std::string& name, const Contract& contract,
                                             const std::vector<std::string>& paths, Model& model);

} // namespace handoff
