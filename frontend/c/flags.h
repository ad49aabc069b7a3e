// The Clang options that a model file may choose: none of them loads code or writes a file.
#pragma once

#include "frontend/c/import.h"

namespace handoff::c {

/// The options of the request's compile_commands.json and then of its `flags`, one argument each,
/// with absolute paths. Other options are dropped from the former and refused in the latter.
llvm::Expected<std::vector<std::string>> vetted_flags(const CImportRequest& request);

} // namespace handoff::c
