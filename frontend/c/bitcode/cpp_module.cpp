// Takes out of a C++ module what no check can run, and adds what libstdc++.so would.
#include "frontend/c/bitcode/cpp_module.h"

#include "frontend/c/bitcode/names.h"

#include <llvm/ADT/DepthFirstIterator.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>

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
/// each name becomes "*", which tells libstdc++ to compare types by the addresses of their names.
void shorten_type_information(llvm::Module& module) {
  llvm::LLVMContext& context = module.getContext();
  llvm::Constant* star = llvm::ConstantDataArray::getString(context, "*");
  llvm::Constant* zero = llvm::ConstantInt::get(llvm::Type::getInt64Ty(context), 0);
  std::vector<llvm::GlobalVariable*> globals;
  for (llvm::GlobalVariable& global : module.globals()) globals.push_back(&global);
  for (llvm::GlobalVariable* global : globals) {
    const std::string_view name = global->getName();
    if (name.starts_with("_ZTS")) {
      redefine(*global, star);
    } else if (name.starts_with("_ZTVN10__cxxabiv1") && global->isDeclaration()) {
      redefine(*global, llvm::ConstantStruct::getAnon({zero, zero, zero}));
    } else if (name.starts_with("_ZTI") && global->isDeclaration()) {
      auto* own = new llvm::GlobalVariable(module, star->getType(), true,
                                           llvm::GlobalValue::InternalLinkage, star, ".name");
      redefine(*global, llvm::ConstantStruct::getAnon({zero, own}));
    }
  }
}

} // namespace

void reduce_cpp(llvm::Module& module) {
  for (llvm::Function& function : module) {
    if (function.isDeclaration()) continue;
    drop_handlers(function);
    drop_exit_handlers(function);
  }
  drop_unused_functions(module);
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
