// What a caller lends to the reading of a model.
#pragma once

#include "models/theory/word.h"

#include <functional>
#include <map>
#include <string>

namespace handoff {

/// The top-level constants of a model, by name.
using ModelConstants = std::map<std::string, Word, std::less<>>;

class CImportCache;

struct LoadOptions {
  ModelConstants* constants = nullptr; ///< Is filled in.
  /// Is called while Clang runs, and may throw to end the work.
  std::function<void()> poll;
  CImportCache* imports = nullptr;
};

} // namespace handoff
