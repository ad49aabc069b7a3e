// Stands in for the C importer, since a fuzzer must not start a compiler.
#include "frontend/c/import.h"

namespace handoff {

llvm::Expected<CImport> import_c(const CImportRequest& /*request*/, Model& /*model*/) {
  return llvm::createStringError(llvm::inconvertibleErrorCode(), "no C while fuzzing");
}

} // namespace handoff
