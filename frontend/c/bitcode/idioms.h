// The patterns of instructions that Clang makes of one construct of C.
#pragma once

#include <llvm/IR/Instructions.h>

#include <optional>
#include <string>

namespace handoff::c {

/// Its text, or nothing if the pointer is not to one.
std::optional<std::string> string_literal(const llvm::Value* pointer);

/// Why the types of the instruction have no meaning here, or null.
const char* why_unreadable(const llvm::Instruction& instruction);

/// Whether it loads, stores or passes a `float`, as a hash table does with its load factor.
bool only_moves_float(const llvm::Instruction& instruction);

/// Whether the result, if the function has one, goes to the return untouched. Unoptimised code
/// passes it through phis and the slot `retval`.
bool is_tail_call(const llvm::CallInst& site);

/// Whether the callee gets each argument that it needs in full, and gives the result that is used.
/// Files can declare one function in different ways.
bool fits_definition(const llvm::CallInst& site, const llvm::Function& callee);

/// Whether a compiler may know that two values are equal, as copies of one variable or constant.
bool have_common_origin(const llvm::Value* first, const llvm::Value* second);

bool is_pointer_difference(const llvm::Instruction& instruction);

/// The type of the exception, if the call is the start of a `throw` or throws for libstdc++.
std::optional<std::string> type_thrown_by(const llvm::CallInst& site);

/// `__builtin_ffs` counts the zeros of any word, and then drops the count if the word is zero.
bool is_part_of_ffs(const llvm::CallInst& site);

} // namespace handoff::c
