// Imports a library once for many models that differ only in what they say about it.
#pragma once

#include "frontend/c/import.h"

namespace handoff {

/// For one thread at a time, and files that do not change meanwhile.
class CImportCache {
public:
  /// As import_c(), for the first library of a model.
  llvm::Expected<CImport> import(const CImportRequest& request, Model& model);

private:
  struct Entry {
    CImportRequest request;
    std::size_t earlier_files; ///< Places in the library count from these.
    Model model;
    CImport imported;
  };

  std::vector<Entry> entries_;
};

} // namespace handoff
