// The patterns of instructions that Clang makes of one construct of C.
#include "frontend/c/bitcode/idioms.h"

#include "frontend/c/bitcode/names.h"
#include "frontend/c/bitcode/readers.h"

#include <llvm/IR/IntrinsicInst.h>

#include <algorithm>
#include <set>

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

/// The constants and the places that the value is copied from, through any local variables.
void add_origins(const llvm::Value* value, std::set<const llvm::Value*>& origins) {
  while (const auto* cast = llvm::dyn_cast<llvm::CastInst>(value)) value = cast->getOperand(0);
  if (const auto* integer = llvm::dyn_cast<llvm::ConstantInt>(value))
    value = llvm::ConstantInt::get(value->getContext(), integer->getValue().sextOrTrunc(64));
  const auto* load = llvm::dyn_cast<llvm::LoadInst>(value);
  if (load != nullptr) value = load->getPointerOperand();
  if (!origins.insert(value).second || load == nullptr || !llvm::isa<llvm::AllocaInst>(value))
    return;
  for (const llvm::User* user : value->users())
    if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(user);
        store != nullptr && store->getPointerOperand() == value)
      add_origins(store->getValueOperand(), origins);
}

/// Whether a value that is passed as one type can be taken as the other.
bool covers(const llvm::Type* given, const llvm::Type* taken) {
  if (given->isIntOrPtrTy() && taken->isIntOrPtrTy())
    return std::max(bits_in(given), 8) >= bits_in(taken) && words_in(given) == words_in(taken);
  if (given->isStructTy() && taken->isStructTy())
    return std::ranges::equal(given->subtypes(), taken->subtypes(), covers);
  return given == taken;
}

} // namespace

std::optional<std::string> string_literal(const llvm::Value* pointer) {
  const auto* global = llvm::dyn_cast<llvm::GlobalVariable>(pointer->stripPointerCasts());
  if (global == nullptr || !global->hasInitializer()) return std::nullopt;
  if (global->isConstant() && global->getInitializer()->isNullValue()) return "";
  const auto* letters = llvm::dyn_cast<llvm::ConstantDataArray>(global->getInitializer());
  if (letters == nullptr || !letters->isString()) return std::nullopt;
  return letters->getAsString().split('\0').first.str();
}

bool fits_definition(const llvm::CallInst& site, const llvm::Function& callee) {
  for (const llvm::Argument& parameter : callee.args()) {
    const unsigned index = parameter.getArgNo();
    if (index >= site.arg_size()) break;
    if (!covers(site.getArgOperand(index)->getType(), parameter.getType()) ||
        site.isByValArgument(index) != parameter.hasByValAttr())
      return false;
  }
  return site.use_empty() || covers(callee.getReturnType(), site.getType());
}

bool have_common_origin(const llvm::Value* first, const llvm::Value* second) {
  std::set<const llvm::Value*> of_first;
  std::set<const llvm::Value*> of_second;
  add_origins(first, of_first);
  add_origins(second, of_second);
  return llvm::any_of(of_first, [&](const llvm::Value* each) { return of_second.contains(each); });
}

const char* why_unreadable(const llvm::Instruction& instruction) {
  if (is_part_of_overflow_builtin(instruction)) return nullptr;
  for (const llvm::Value* operand : instruction.operand_values())
    if (const char* why = why_unsupported(operand->getType())) return why;
  return why_unsupported(instruction.getType());
}

bool only_moves_float(const llvm::Instruction& instruction) {
  const auto is_movable = [](const llvm::Value* value) {
    return value->getType()->isFloatTy() || why_unsupported(value->getType()) == nullptr;
  };
  return llvm::isa<llvm::LoadInst, llvm::StoreInst, llvm::CallInst, llvm::ReturnInst>(
             instruction) &&
         is_movable(&instruction) && llvm::all_of(instruction.operand_values(), is_movable);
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

bool is_pointer_difference(const llvm::Instruction& instruction) {
  return instruction.getOpcode() == llvm::Instruction::Sub &&
         instruction.getName().contains("sub.ptr.sub");
}

std::optional<std::string> type_thrown_by(const llvm::CallInst& site) {
  const auto callee_of = [](const llvm::CallInst& call) {
    return call.getCalledOperand()->stripPointerCasts()->getName();
  };
  const std::string name = demangled(callee_of(site));
  if (llvm::StringRef type = name; type.consume_front("std::__throw_")) {
    type.consume_back("_fmt");
    return "std::" + type.str();
  }
  if (name == "__cxa_bad_cast" || name == "__cxa_bad_typeid") return "std::" + name.substr(6);
  if (name == "__cxa_throw_bad_array_new_length") return "std::bad_array_new_length";
  if (name != "__cxa_allocate_exception" && name != "__cxa_rethrow") return std::nullopt;
  for (const llvm::User* user : site.users())
    if (const auto* call = llvm::dyn_cast<llvm::CallInst>(user);
        call != nullptr && callee_of(*call) == "__cxa_throw")
      return llvm::StringRef(demangled(call->getArgOperand(1)->stripPointerCasts()->getName()))
          .split(" for ")
          .second.str();
  return "an exception";
}

bool is_part_of_ffs(const llvm::CallInst& site) {
  return site.getIntrinsicID() == llvm::Intrinsic::cttz && site.hasOneUse() &&
         site.user_back()->hasOneUse() && llvm::isa<llvm::BinaryOperator>(site.user_back()) &&
         llvm::isa<llvm::SelectInst>(site.user_back()->user_back());
}

} // namespace handoff::c
