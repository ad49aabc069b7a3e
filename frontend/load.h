// The front end's entry point: a model file to core form.
#pragma once

#include "frontend/text/load_options.h"
#include "models/ir/model.h"

#include <llvm/Support/Error.h>

namespace handoff {

/// An error's message is ready to print: file:line:column, the cause, the line and a caret.
llvm::Expected<Model> load_model(const std::string& path, const LoadOptions& options = {});

/// As if the file at `path` held `text`.
llvm::Expected<Model> load_model_text(const std::string& path, const std::string& text,
                                      const LoadOptions& options = {});

} // namespace handoff
