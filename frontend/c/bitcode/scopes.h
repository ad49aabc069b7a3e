// Where the lives of the variables of inner blocks begin and end.
//
// Clang's lifetime markers would merge all the ways out of a block and hide where each goes on, so
// the scopes of the debug information are used instead.
#pragma once

#include "frontend/c/builder.h"

#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Instructions.h>

namespace handoff::c {

/// Clang places the destructors of a block's variables at its closing brace, but in the scope
/// outside. This moves them in, so that a destructor may still use the block's other variables.
/// Likewise the branches on conditions.
void mend_cpp_scopes(llvm::Function& function);

class ScopeReader {
public:
  explicit ScopeReader(Builder& builder) : builder_(builder) {}

  /// Gives whether the variable with this index lives in an inner block. A temporary has no
  /// declaration.
  bool add(int variable, const llvm::Value& storage, const llvm::DILocalVariable* declared);

  void begin_block(const llvm::BasicBlock& block);
  void move_to(const llvm::Instruction& instruction);
  void leave_all() { change(nullptr); }

  /// Whether a jump from here to the block begins or ends a life.
  bool differs_at(const llvm::BasicBlock& block);
  /// Adds what such a jump does, and stays where it was.
  void jump_to(const llvm::BasicBlock& block);

private:
  const llvm::DIScope* scope_at(const llvm::BasicBlock& block);
  void change(const llvm::DIScope* scope);

  Builder& builder_;
  std::vector<std::pair<int, const llvm::DIScope*>> variables_;
  std::map<const llvm::BasicBlock*, const llvm::DIScope*> first_scopes_;
  const llvm::DIScope* current_ = nullptr;
};

} // namespace handoff::c
