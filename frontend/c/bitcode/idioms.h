// The patterns of instructions that Clang makes of one construct of C.
#pragma once

#include <llvm/IR/Instructions.h>

#include <string>

namespace handoff::c {

/// Its text, or nothing if the pointer is not to one.
std::string string_literal(const llvm::Value* pointer);

/// Why the types of the instruction have no meaning here, or null.
const char* why_unreadable(const llvm::Instruction& instruction);

/// Whether the result, if the function has one, goes to the return untouched. Unoptimised code
/// passes it through phis and the slot `retval`.
bool is_tail_call(const llvm::CallInst& site);

/// `__builtin_ffs` counts the zeros of any word, and then drops the count if the word is zero.
bool is_part_of_ffs(const llvm::CallInst& site);

} // namespace handoff::c
