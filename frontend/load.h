// The front end's entry point: a model file to core form.
#pragma once

#include "models/model.h"

#include <llvm/Support/Error.h>

#include <functional>
#include <map>

namespace handoff {

/// The top-level constants of a model, by name.
using ModelConstants = std::map<std::string, Word, std::less<>>;

struct LoadOptions {
  ModelConstants* constants = nullptr; ///< Is filled in.
  /// Is called while Clang runs, and may throw to end the work.
  std::function<void()> poll;
};

/// An error's message is ready to print: file:line:column, the cause, the line and a caret.
llvm::Expected<Model> load_model(const std::string& path, const LoadOptions& options = {});

/// As if the file at `path` held `text`.
llvm::Expected<Model> load_model_text(const std::string& path, const std::string& text,
                                      const LoadOptions& options = {});

} // namespace handoff
