// The front end's entry point: a model file to core form.
#pragma once

#include "models/model.h"

#include <llvm/Support/Error.h>

#include <map>

namespace handoff {

/// The top-level constants of a model, by name.
using ModelConstants = std::map<std::string, Word, std::less<>>;

/// An error's message is ready to print: file:line:column, the cause, the line and a caret.
llvm::Expected<Model> load_model(const std::string& path, ModelConstants* constants = nullptr);

/// As if the file at `path` held `text`.
llvm::Expected<Model> load_model_text(const std::string& path, const std::string& text,
                                      ModelConstants* constants = nullptr);

} // namespace handoff
