// Places for the page, and the source lines around them. The rest of a file is not copied.
#pragma once

#include "models/ir/model.h"

#include <llvm/Support/JSON.h>

#include <map>
#include <set>

namespace handoff {

class Excerpts {
public:
  explicit Excerpts(const Model& model) : model_(model) {}

  /// A Place of page/data.d.ts, or null for code that has no source.
  llvm::json::Value place(SourcePos pos);
  /// The lines around every place so far, by the index of their file.
  llvm::json::Object files() const;

private:
  const Model& model_;
  std::map<int, std::set<int>> lines_;
};

} // namespace handoff
