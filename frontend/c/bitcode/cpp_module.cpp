// Takes out of a C++ module what no check can run, and adds what libstdc++.so would.
#include "frontend/c/bitcode/cpp_module.h"

#include "frontend/c/bitcode/names.h"

#include <llvm/ADT/DepthFirstIterator.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Operator.h>
#include <llvm/Support/Regex.h>

#include <utility>

namespace handoff::c {
namespace {

void replace_by_call(llvm::InvokeInst& invoke) {
  llvm::IRBuilder<> builder(&invoke);
  llvm::CallInst* call =
      builder.CreateCall(invoke.getFunctionType(), invoke.getCalledOperand(),
                         llvm::SmallVector<llvm::Value*>(invoke.arg_begin(), invoke.arg_end()));
  call->setAttributes(invoke.getAttributes());
  builder.CreateBr(invoke.getNormalDest());
  invoke.getUnwindDest()->removePredecessor(invoke.getParent(), true);
  invoke.replaceAllUsesWith(call);
  invoke.eraseFromParent();
}

void drop_handlers(llvm::Function& function) {
  for (llvm::BasicBlock& block : function)
    if (auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(block.getTerminator()))
      replace_by_call(*invoke);
  llvm::df_iterator_default_set<llvm::BasicBlock*> reached;
  for ([[maybe_unused]] const llvm::BasicBlock* block : llvm::depth_first_ext(&function, reached)) {
  }
  std::vector<llvm::BasicBlock*> dead;
  for (llvm::BasicBlock& block : function)
    if (reached.count(&block) == 0) dead.push_back(&block);
  for (llvm::BasicBlock* block : dead) {
    for (llvm::BasicBlock* successor : llvm::successors(block))
      if (reached.count(successor) != 0) successor->removePredecessor(block, true);
    block->dropAllReferences();
  }
  for (llvm::BasicBlock* block : dead) block->eraseFromParent();
  for (llvm::Instruction& slot : llvm::make_early_inc_range(function.getEntryBlock()))
    if (llvm::isa<llvm::AllocaInst>(slot) && slot.use_empty() && !slot.isUsedByMetadata())
      slot.eraseFromParent();
  function.setPersonalityFn(nullptr);
}

void drop_exit_handlers(llvm::Function& function) {
  for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
    const auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction);
    const llvm::StringRef name = call != nullptr ? call->getCalledOperand()->getName() : "";
    if ((name == "__cxa_atexit" || name == "__cxa_thread_atexit") && call->use_empty())
      instruction.eraseFromParent();
  }
}

/// Libraries tell threads apart by the address of a thread-local variable that they never use, and
/// hash it. No solver copes with the hash of an unknown, so it gets a number as `pthread_self`
/// does.
void fix_thread_identity(llvm::GlobalVariable& variable, std::uint64_t distance) {
  std::vector<llvm::Use*> numbers;
  const std::function<bool(llvm::Value&)> is_only_a_number = [&](llvm::Value& address) {
    return llvm::all_of(address.users(), [&](llvm::User* user) {
      const auto* call = llvm::dyn_cast<llvm::CallInst>(user);
      if (call != nullptr &&
          call->getCalledOperand()->getName().contains("llvm.threadlocal.address"))
        return is_only_a_number(*user);
      for (llvm::Use& use : user->uses()) numbers.push_back(&use);
      return llvm::isa<llvm::PtrToIntOperator>(user) && user->getType()->isIntegerTy(64);
    });
  };
  variable.removeDeadConstantUsers();
  if (!is_only_a_number(variable) || !llvm::all_of(numbers, [](const llvm::Use* use) {
        return llvm::isa<llvm::Instruction>(use->getUser()) &&
               !llvm::isa<llvm::PHINode>(use->getUser());
      }))
    return;
  for (llvm::Use* use : numbers) {
    llvm::IRBuilder<> builder(llvm::cast<llvm::Instruction>(use->getUser()));
    const llvm::FunctionCallee self =
        variable.getParent()->getOrInsertFunction("pthread_self", builder.getInt64Ty());
    use->set(builder.CreateSub(builder.CreateCall(self), builder.getInt64(distance)));
  }
}

/// `std::min` and `std::max` give a reference, for which both operands would have to be in memory.
/// If the integer is read at once, it is chosen here.
void choose_by_value(llvm::CallInst& call) {
  static const llvm::Regex extreme("^_ZSt3(min|max)I([ijlmxy])ERKT_S2_S2_$");
  llvm::SmallVector<llvm::StringRef> parts;
  auto* load = llvm::dyn_cast<llvm::LoadInst>(call.getNextNode());
  if (load == nullptr || !call.hasOneUse() || load->getPointerOperand() != &call ||
      !extreme.match(call.getCalledOperand()->getName(), &parts))
    return;
  llvm::IRBuilder<> builder(&call);
  llvm::Value* first = builder.CreateLoad(load->getType(), call.getArgOperand(0));
  llvm::Value* second = builder.CreateLoad(load->getType(), call.getArgOperand(1));
  const bool is_signed = llvm::StringRef("ilx").contains(parts[2]);
  llvm::Value* is_less = builder.CreateICmp(
      is_signed ? llvm::CmpInst::ICMP_SLT : llvm::CmpInst::ICMP_ULT, first, second);
  if (parts[1] == "max") std::swap(first, second);
  load->replaceAllUsesWith(builder.CreateSelect(is_less, first, second));
  load->eraseFromParent();
  call.eraseFromParent();
}

/// The default of each form of `new` and `delete` calls a simpler one, which may have been
/// replaced.
void forward_to_replaced_allocators(llvm::Module& module) {
  for (llvm::Function& form : module) {
    llvm::StringRef rest = form.getName();
    const bool is_new = rest.consume_front("_Znwm") || rest.consume_front("_Znam");
    if (!form.isDeclaration() ||
        (!is_new && !rest.consume_front("_ZdlPv") && !rest.consume_front("_ZdaPv")))
      continue;
    const bool is_sized = !is_new && rest.consume_front("m");
    const bool is_aligned = rest.consume_front("St11align_val_t");
    if (!rest.empty() && rest != "RKSt9nothrow_t") continue;
    for (const std::string& name : {form.getName().take_front(is_new ? 5 : 6).str(),
                                    std::string(is_new ? "_Znwm" : "_ZdlPv")}) {
      llvm::Function* own = module.getFunction(name + (is_aligned ? "St11align_val_t" : ""));
      if (own == nullptr || own->isDeclaration() || !form.isDeclaration()) continue;
      llvm::IRBuilder<> builder(llvm::BasicBlock::Create(module.getContext(), "", &form));
      std::vector<llvm::Value*> arguments{form.getArg(0)};
      if (is_aligned) arguments.push_back(form.getArg(is_sized ? 2 : 1));
      llvm::Value* block = builder.CreateCall(own, arguments);
      is_new ? builder.CreateRet(block) : builder.CreateRetVoid();
    }
  }
}

/// Output is dropped, but a manipulator that is not the standard library's may do anything.
void call_manipulator(llvm::CallInst& call) {
  if (!std::string_view(call.getCalledOperand()->getName()).starts_with("_ZNSolsEPF")) return;
  llvm::Value* stream = call.getArgOperand(0);
  llvm::Value* manipulator = call.getArgOperand(1);
  if (std::string_view(manipulator->getName()).starts_with("_ZSt")) return;
  llvm::IRBuilder<> builder(&call);
  auto* type = llvm::FunctionType::get(stream->getType(), {stream->getType()}, false);
  builder.CreateCall(
      type, builder.CreatePointerCast(manipulator, llvm::PointerType::getUnqual(type)), {stream});
}

/// `std::atomic<std::shared_ptr>` keeps a lock in the low bit of its pointer, and clears it by
/// subtracting one. To the analysis, that pointer would drift off its block. Masks do the same.
void mask_lock_bit(llvm::Function& function) {
  const llvm::StringRef name = function.getName();
  if (!name.contains("St10_Sp_atomicI") || !name.contains("E13_Atomic_count") ||
      !is_in_standard_library(function))
    return;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (llvm::isa<llvm::IntToPtrInst>(instruction))
      instruction.setOperand(
          0,
          llvm::IRBuilder<>(&instruction).CreateAnd(instruction.getOperand(0), ~std::uint64_t{1}));
    auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction);
    if (call != nullptr && call->getCalledOperand()->getName() ==
                               "_ZNSt13__atomic_baseImE9fetch_subEmSt12memory_order")
      call->setCalledFunction(function.getParent()->getOrInsertFunction("__handoff_clear_bits",
                                                                        call->getFunctionType()));
  }
}

void drop_unused_functions(llvm::Module& module) {
  for (bool has_dropped = true; std::exchange(has_dropped, false);)
    for (llvm::Function& function : llvm::make_early_inc_range(module)) {
      function.removeDeadConstantUsers();
      if (!function.use_empty() || !(function.isDiscardableIfUnused() || function.isDeclaration()))
        continue;
      function.eraseFromParent();
      has_dropped = true;
    }
}

void redefine(llvm::GlobalVariable& global, llvm::Constant* contents) {
  auto* defined = new llvm::GlobalVariable(*global.getParent(), contents->getType(), true,
                                           llvm::GlobalValue::InternalLinkage, contents);
  defined->setAlignment(llvm::Align(8));
  defined->takeName(&global);
  global.replaceAllUsesWith(llvm::ConstantExpr::getPointerCast(defined, global.getType()));
  global.eraseFromParent();
}

/// Every virtual table points to a `type_info`, whose name would cost a cell for each letter. So
/// each name becomes "*" and a number. The star tells libstdc++ to compare types by the addresses
/// of their names.
void shorten_type_information(llvm::Module& module) {
  llvm::LLVMContext& context = module.getContext();
  int count = 0;
  const auto short_name = [&] {
    return llvm::ConstantDataArray::getString(context, "*" + std::to_string(count++));
  };
  llvm::Constant* zero = llvm::ConstantInt::get(llvm::Type::getInt64Ty(context), 0);
  std::vector<llvm::GlobalVariable*> globals;
  for (llvm::GlobalVariable& global : module.globals()) globals.push_back(&global);
  for (llvm::GlobalVariable* global : globals) {
    const std::string_view name = global->getName();
    if (name.starts_with("_ZTS")) {
      redefine(*global, short_name());
    } else if (name.starts_with("_ZTVN10__cxxabiv1") && global->isDeclaration()) {
      redefine(*global, llvm::ConstantStruct::getAnon({zero, zero, zero}));
    } else if (name.starts_with("_ZTI") && global->isDeclaration()) {
      llvm::Constant* star = short_name();
      auto* own = new llvm::GlobalVariable(module, star->getType(), true,
                                           llvm::GlobalValue::InternalLinkage, star, ".name");
      redefine(*global, llvm::ConstantStruct::getAnon({zero, own}));
    }
  }
}

/// Only `typeid` reads the word before the functions of a virtual table.
bool reads_type_information(const llvm::Instruction& instruction) {
  const auto* step = llvm::dyn_cast<llvm::GetElementPtrInst>(&instruction);
  const auto* index =
      step != nullptr ? llvm::dyn_cast<llvm::ConstantInt>(step->getOperand(1)) : nullptr;
  return index != nullptr && index->isMinusOne() &&
         step->getPointerOperand()->getName().contains("vtable");
}

llvm::Constant* without_type_information(llvm::Constant* table) {
  if (std::string_view(table->stripPointerCasts()->getName()).starts_with("_ZTI"))
    return llvm::Constant::getNullValue(table->getType());
  if (!llvm::isa<llvm::ConstantAggregate>(table)) return table;
  std::vector<llvm::Constant*> parts;
  for (llvm::Value* part : table->operand_values())
    parts.push_back(without_type_information(llvm::cast<llvm::Constant>(part)));
  if (auto* array = llvm::dyn_cast<llvm::ArrayType>(table->getType()))
    return llvm::ConstantArray::get(array, parts);
  return llvm::ConstantStruct::get(llvm::cast<llvm::StructType>(table->getType()), parts);
}

/// Its cells would be part of every state of a search.
void drop_unread_type_information(llvm::Module& module) {
  for (const llvm::Function& function : module)
    if (llvm::any_of(llvm::instructions(function), reads_type_information)) return;
  for (llvm::GlobalVariable& global : module.globals())
    if (std::string_view(global.getName()).starts_with("_ZTV") && global.hasInitializer())
      global.setInitializer(without_type_information(global.getInitializer()));
}

} // namespace

void reduce_cpp(llvm::Module& module) {
  for (llvm::Function& function : module) {
    if (function.isDeclaration()) continue;
    drop_handlers(function);
    drop_exit_handlers(function);
    mask_lock_bit(function);
    std::vector<llvm::CallInst*> calls;
    for (llvm::Instruction& instruction : llvm::instructions(function))
      if (auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction)) calls.push_back(call);
    for (llvm::CallInst* call : calls) {
      call_manipulator(*call);
      choose_by_value(*call);
    }
  }
  constexpr std::uint64_t spacing = 64;
  for (std::uint64_t distance = 0; llvm::GlobalVariable & global : module.globals())
    if (global.isThreadLocal() && global.getValueType()->isIntegerTy() &&
        global.getValueType()->getIntegerBitWidth() <= 32)
      fix_thread_identity(global, distance += spacing);
  forward_to_replaced_allocators(module);
  drop_unused_functions(module);
  drop_unread_type_information(module);
  shorten_type_information(module);
}

void prefer_runtime(llvm::Module& module, llvm::Module& runtime) {
  for (const llvm::Function& stand_in : runtime) {
    llvm::Function* own = module.getFunction(stand_in.getName());
    if (stand_in.isDeclaration() || own == nullptr || !is_in_standard_library(*own)) continue;
    own->deleteBody();
    own->setComdat(nullptr);
  }
  // The two are compiled with different options, none of which matters to the runtime.
  if (llvm::NamedMDNode* flags = runtime.getModuleFlagsMetadata()) flags->eraseFromParent();
  runtime.setTargetTriple(module.getTargetTriple());
  runtime.setDataLayout(module.getDataLayout());
}

} // namespace handoff::c
