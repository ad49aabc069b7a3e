// Where the lives of the variables of inner blocks begin and end.
#include "frontend/c/bitcode/scopes.h"

#include <llvm/IR/CFG.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

#include <set>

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

bool is_cpp(const llvm::DILocalVariable& declared) {
  return llvm::dwarf::isCPlusPlus(llvm::dwarf::SourceLanguage(
      declared.getScope()->getSubprogram()->getUnit()->getSourceLanguage()));
}

/// Whether some path from the variable's declaration to a use of it goes through code that Clang
/// places outside its scope.
bool seems_to_leave(const llvm::Value& storage, const llvm::DIScope* scope) {
  std::vector<const llvm::Instruction*> work;
  for (const llvm::User* user : storage.users())
    work.push_back(llvm::cast<llvm::Instruction>(user));
  for (std::set<const llvm::Instruction*> seen; !work.empty();) {
    const llvm::Instruction* at = work.back();
    work.pop_back();
    const auto* declaration = llvm::dyn_cast<llvm::DbgDeclareInst>(at);
    if (!seen.insert(at).second ||
        (declaration != nullptr && declaration->getAddress() == &storage))
      continue;
    if (scope_of(*at) != nullptr && !is_within(scope_of(*at), scope)) return true;
    if (at->getPrevNode() != nullptr)
      work.push_back(at->getPrevNode());
    else
      for (const llvm::BasicBlock* before : llvm::predecessors(at->getParent()))
        work.push_back(before->getTerminator());
  }
  return false;
}

} // namespace

void mend_cpp_scopes(llvm::Function& function) {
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
  // The branch of an `if` lies outside the scope of a variable that its condition declares.
  for (llvm::BasicBlock& block : function) {
    llvm::Instruction& last = block.back();
    const llvm::Instruction* before = last.getPrevNode();
    if (last.getNumSuccessors() > 1 && before != nullptr && scope_of(last) != nullptr &&
        scope_of(*before) != nullptr)
      last.setDebugLoc(llvm::DILocation::get(function.getContext(), last.getDebugLoc().getLine(),
                                             last.getDebugLoc().getCol(),
                                             before->getDebugLoc()->getScope()));
  }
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
  if (declared != nullptr && is_cpp(*declared) && seems_to_leave(storage, scope)) return false;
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
