// What runs before `init`: the constructors of globals, and functions with that attribute.
#pragma once

#include "frontend/c/bitcode/readers.h"

namespace handoff::c {

/// If there are any, makes a new `init` that calls them in order, and then the adapter's own.
/// `start` is its place if the adapter has none.
void add_constructors(const llvm::Module& module, const ModuleContext& context, Program& program,
                      const SourcePos& start);

} // namespace handoff::c
