// LLVM bitcode to Program. Only this folder includes LLVM's IR headers.
#pragma once

#include "frontend/c/ir.h"

namespace handoff::c {

/// `path` is the C file that the bitcode came from. Adds the files that it mentions to `model`.
llvm::Expected<Program> read_bitcode(const std::string& bitcode, const std::string& path,
                                     Model& model);

} // namespace handoff::c
