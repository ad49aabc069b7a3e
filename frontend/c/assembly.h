// What the x86-64 inline assembly of Concurrency Kit and liburcu means.
#pragma once

#include "frontend/c/builder.h"

namespace handoff::c {

/// Adds the effect of an `asm` statement as LLVM spells it, or a refusal. Gives its outputs.
Words run_assembly(Builder& builder, const std::string& text, const std::string& constraints,
                   const std::vector<Expr>& arguments);

} // namespace handoff::c
