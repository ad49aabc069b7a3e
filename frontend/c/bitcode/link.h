// The bitcode of a library's files as one module, with what the C library would add to it.
#pragma once

#include "frontend/c/clang.h"
#include "frontend/c/externals/externals.h"

#include <llvm/IR/Module.h>

namespace handoff::c {

llvm::Expected<std::unique_ptr<llvm::Module>> link_units(const std::vector<CompiledUnit>& units,
                                                         llvm::LLVMContext& context);

ProgramFacts facts_of(const llvm::Module& module);

} // namespace handoff::c
