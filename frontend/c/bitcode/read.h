// LLVM bitcode to Program. Only this folder includes LLVM's IR headers.
#pragma once

#include "frontend/c/clang.h"
#include "frontend/c/ir.h"

namespace handoff::c {

/// Links the units. Adds the files that they mention to `model`.
llvm::Expected<Program> read_bitcode(const std::vector<CompiledUnit>& units, Model& model);

} // namespace handoff::c
