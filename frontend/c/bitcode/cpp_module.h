// Takes out of a C++ module what no check can run, and adds what libstdc++.so would.
#pragma once

#include <llvm/IR/Module.h>

namespace handoff::c {

/// Drops the handlers of exceptions, since a throw is a violation, and the destructors of static
/// and thread-local variables, since neither the program nor a thread ever exits.
void reduce_cpp(llvm::Module& module);

/// Makes the module's inline functions give way to those that `runtime` defines.
void prefer_runtime(llvm::Module& module, llvm::Module& runtime);

} // namespace handoff::c
