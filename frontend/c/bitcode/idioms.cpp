// The patterns of instructions that Clang makes of one construct of C.
#include "frontend/c/bitcode/idioms.h"

#include "frontend/c/bitcode/readers.h"

#include <llvm/IR/IntrinsicInst.h>

namespace handoff::c {
namespace {

/// An overflow builtin with mixed signs computes in 65 bits, between an extension and a truncation.
bool is_part_of_overflow_builtin(const llvm::Instruction& instruction) {
  const auto is_wide = [](const llvm::Value* value) { return value->getType()->isIntegerTy(65); };
  if (const auto* comparison = llvm::dyn_cast<llvm::ICmpInst>(&instruction))
    return comparison->isEquality() && is_wide(comparison->getOperand(0));
  if (llvm::isa<llvm::ZExtInst, llvm::SExtInst>(instruction)) return is_wide(&instruction);
  if (llvm::isa<llvm::TruncInst, llvm::WithOverflowInst>(instruction))
    return is_wide(instruction.getOperand(0));
  return llvm::isa<llvm::ExtractValueInst>(instruction) &&
         llvm::isa<llvm::WithOverflowInst>(instruction.getOperand(0));
}

} // namespace

std::string string_literal(const llvm::Value* pointer) {
  const auto* global = llvm::dyn_cast<llvm::GlobalVariable>(pointer->stripPointerCasts());
  if (global == nullptr || !global->hasInitializer()) return "";
  const auto* letters = llvm::dyn_cast<llvm::ConstantDataArray>(global->getInitializer());
  return letters != nullptr && letters->isCString() ? letters->getAsCString().str() : "";
}

const char* why_unreadable(const llvm::Instruction& instruction) {
  if (is_part_of_overflow_builtin(instruction)) return nullptr;
  for (const llvm::Value* operand : instruction.operand_values())
    if (const char* why = why_unsupported(operand->getType())) return why;
  return why_unsupported(instruction.getType());
}

bool is_tail_call(const llvm::CallInst& site) {
  constexpr int max_steps = 64;
  const llvm::Value* result = &site;
  const llvm::Instruction* at = site.getNextNonDebugInstruction();
  for (int step = 0; step < max_steps; ++step) {
    const llvm::Value* slot = llvm::getLoadStorePointerOperand(at);
    const auto* branch = llvm::dyn_cast<llvm::BranchInst>(at);
    if (llvm::isa<llvm::ReturnInst>(at))
      return at->getNumOperands() == 0 || at->getOperand(0) == result;
    if (branch != nullptr && branch->isUnconditional()) {
      for (const llvm::PHINode& phi : branch->getSuccessor(0)->phis())
        if (phi.getIncomingValueForBlock(at->getParent()) == result) result = &phi;
      at = branch->getSuccessor(0)->getFirstNonPHIOrDbg();
      continue;
    }
    if (slot == nullptr || slot->getName() != "retval" || at->getOperand(0) != result) return false;
    result = llvm::isa<llvm::LoadInst>(at) ? at : slot;
    at = at->getNextNonDebugInstruction();
  }
  return false;
}

bool is_part_of_ffs(const llvm::CallInst& site) {
  return site.getIntrinsicID() == llvm::Intrinsic::cttz && site.hasOneUse() &&
         site.user_back()->hasOneUse() && llvm::isa<llvm::BinaryOperator>(site.user_back()) &&
         llvm::isa<llvm::SelectInst>(site.user_back()->user_back());
}

} // namespace handoff::c
