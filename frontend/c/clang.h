// Runs Clang.
#pragma once

#include "frontend/c/import.h"

namespace handoff::c {

/// The request's file as unoptimised LLVM bitcode with debug information, or Clang's own errors.
llvm::Expected<std::string> compile_to_bitcode(const CImportRequest& request);

} // namespace handoff::c
