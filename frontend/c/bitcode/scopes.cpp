// Where the lives of the variables of inner blocks begin and end.
#include "frontend/c/bitcode/scopes.h"

#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

namespace handoff::c {
namespace {

/// Null for an instruction that has no place in the source.
const llvm::DIScope* scope_of(const llvm::Instruction& instruction) {
  const llvm::DILocation* at = instruction.getDebugLoc();
  return at != nullptr && at->getLine() > 0 && !llvm::isa<llvm::PHINode>(instruction)
             ? at->getScope()
             : nullptr;
}

bool is_within(const llvm::DIScope* inner, const llvm::DIScope* outer) {
  while (inner != nullptr && inner != outer) inner = inner->getScope();
  return inner != nullptr;
}

} // namespace

void keep_destructors_in_scope(llvm::Function& function) {
  // In a macro, several blocks close at one place. Then it says nothing of the scope.
  std::map<const llvm::DILocation*, llvm::DILocation*> moved;
  for (const llvm::Instruction& instruction : llvm::instructions(function)) {
    const auto* declaration = llvm::dyn_cast<llvm::DbgDeclareInst>(&instruction);
    if (declaration == nullptr ||
        !llvm::isa_and_nonnull<llvm::AllocaInst>(declaration->getAddress()))
      continue;
    llvm::DILocalScope* scope =
        declaration->getVariable()->getScope()->getNonLexicalBlockFileScope();
    for (const llvm::User* user : declaration->getAddress()->users()) {
      const auto& use = *llvm::cast<llvm::Instruction>(user);
      const llvm::DILocation* at = use.getDebugLoc();
      if (scope_of(use) == nullptr || is_within(scope_of(use), scope)) continue;
      const bool is_shared = moved.contains(at) && moved[at]->getScope() != scope;
      moved[at] =
          llvm::DILocation::get(function.getContext(), is_shared ? 0 : at->getLine(),
                                at->getColumn(), is_shared ? function.getSubprogram() : scope);
    }
  }
  for (llvm::Instruction& instruction : llvm::instructions(function))
    if (const auto found = moved.find(instruction.getDebugLoc()); found != moved.end())
      instruction.setDebugLoc(found->second);
}

bool ScopeReader::add(int variable, const llvm::Value& storage,
                      const llvm::DILocalVariable* declared) {
  const llvm::DIScope* scope = declared != nullptr ? declared->getScope() : nullptr;
  // A compound literal lives in the block where it is written.
  if (storage.getName().contains(".compoundliteral") && !storage.user_empty())
    scope = scope_of(*llvm::cast<llvm::Instruction>(storage.user_back()));
  if (scope != nullptr)
    scope = llvm::cast<llvm::DILocalScope>(scope)->getNonLexicalBlockFileScope();
  if (scope == nullptr || llvm::isa<llvm::DISubprogram>(scope)) return false;
  for (const llvm::User* user : storage.users()) {
    const llvm::DIScope* used_in = scope_of(*llvm::cast<llvm::Instruction>(user));
    if (used_in != nullptr && !is_within(used_in, scope)) return false;
  }
  variables_.emplace_back(variable, scope);
  return true;
}

/// A block that has no place in the source takes the scope of the first jump to it.
const llvm::DIScope* ScopeReader::scope_at(const llvm::BasicBlock& block) {
  const auto [entry, is_new] = first_scopes_.try_emplace(&block, current_);
  if (!is_new || block.isEntryBlock()) return entry->second;
  for (const llvm::Instruction& instruction : block)
    if (const llvm::DIScope* scope = scope_of(instruction)) return entry->second = scope;
  return entry->second;
}

void ScopeReader::begin_block(const llvm::BasicBlock& block) { current_ = scope_at(block); }

void ScopeReader::move_to(const llvm::Instruction& instruction) {
  if (const llvm::DIScope* scope = scope_of(instruction); scope != nullptr && scope != current_)
    change(scope);
}

void ScopeReader::change(const llvm::DIScope* scope) {
  for (const bool begins : {false, true})
    for (const auto& [variable, its] : variables_)
      if (is_within(scope, its) == begins && is_within(current_, its) != begins)
        builder_.add(operation::Scope{variable, begins});
  current_ = scope;
}

bool ScopeReader::differs_at(const llvm::BasicBlock& block) {
  const llvm::DIScope* scope = scope_at(block);
  return llvm::any_of(variables_, [&](const auto& variable) {
    return is_within(scope, variable.second) != is_within(current_, variable.second);
  });
}

void ScopeReader::jump_to(const llvm::BasicBlock& block) {
  const llvm::DIScope* here = current_;
  change(scope_at(block));
  current_ = here;
}

} // namespace handoff::c
