#include "frontend/c/import.h"

namespace handoff {

llvm::Expected<CImport> import_c(const CImportRequest& request, Model& /*model*/) {
  return llvm::createStringError(llvm::inconvertibleErrorCode(),
                                 request.path + ": this build cannot import C");
}

} // namespace handoff
