// What a statement of x86-64 inline assembly means.
#pragma once

#include "frontend/c/builder.h"

#include <set>

namespace handoff::c {

/// An `asm` statement as LLVM has it, with `$0` for an operand and `$$` for a dollar.
struct AssemblyStatement {
  std::string text;
  std::string constraints;
  std::vector<Expr> arguments; ///< The inputs, and the addresses of operands in memory.
  std::vector<int> argument_bits;
  std::vector<int> result_bits;
  bool is_att_x86 = true;
  TypeId word = -1; ///< For the variables that carry registers across a label.
  /// Pairs of arguments, the lower first, that the compiler may know to be equal.
  std::set<std::pair<int, int>> copies;
};

/// Adds the statement's effect, or a refusal. Gives its outputs.
Words run_assembly(Builder& builder, const AssemblyStatement& statement);

} // namespace handoff::c
