// What the functions of the C library, and LLVM's intrinsics, mean.
#pragma once

#include "frontend/c/builder.h"

namespace handoff::c {

struct ExternalCall {
  std::string name;
  std::vector<Expr> arguments; ///< Word by word.
  int bits = 64;               ///< Of the first argument.
  std::string text;            ///< The first argument, if it is a string literal.
};

/// Adds the effect of the call, or a refusal. The words that the result lacks are zero.
Words call_external(Builder& builder, const ExternalCall& call);

} // namespace handoff::c
