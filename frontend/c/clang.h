// Runs Clang.
#pragma once

#include "frontend/c/import.h"

namespace handoff::c {

struct CompiledUnit {
  std::string path;
  std::string bitcode;
  std::string record_layouts; ///< What `-fdump-record-layouts-simple` printed.
  bool is_cpp_runtime = false;
};

/// The request's files as unoptimised LLVM bitcode with debug information, or the errors of all.
/// If one is C++, the stand-in for libstdc++.so comes last.
llvm::Expected<std::vector<CompiledUnit>> compile_to_bitcode(const CImportRequest& request);

} // namespace handoff::c
