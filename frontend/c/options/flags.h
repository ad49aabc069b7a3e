// The options with which one file of a library is compiled.
#pragma once

#include "frontend/c/import.h"

namespace handoff::c {

/// Those of the file's entry in the request's compilation database and then of its `flags`, one
/// argument each. Fails with every option that can be neither honoured nor ignored.
llvm::Expected<std::vector<std::string>> vetted_flags(const CImportRequest& request,
                                                      const std::string& source);

} // namespace handoff::c
