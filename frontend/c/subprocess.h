// Runs another program, and never leaves it behind.
#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/Error.h>

#include <chrono>
#include <functional>

namespace handoff::c {

/// Gives the exit status. The first argument is the program's path; what it prints goes to the
/// files `output` and `errors`. It is killed after `patience`, and if `poll` throws.
llvm::Expected<int> run_program(llvm::ArrayRef<llvm::StringRef> arguments, llvm::StringRef output,
                                llvm::StringRef errors, std::chrono::seconds patience,
                                const std::function<void()>& poll);

} // namespace handoff::c
