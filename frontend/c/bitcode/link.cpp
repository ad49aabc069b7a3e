// The bitcode of a library's files as one module, with what the C library would add to it.
#include "frontend/c/bitcode/link.h"

#include "frontend/c/bitcode/cpp_module.h"
#include "frontend/c/bitcode/idioms.h"
#include "frontend/c/externals/printing.h"
#include "support/failure.h"

#include <llvm/Bitcode/BitcodeReader.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/IR/DiagnosticInfo.h>
#include <llvm/IR/DiagnosticPrinter.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/Linker/Linker.h>

namespace handoff::c {
namespace {

/// Without a handler, LLVM prints an error and ends the process.
struct LinkErrors : llvm::DiagnosticHandler {
  std::string text;

  bool handleDiagnostics(const llvm::DiagnosticInfo& diagnostic) override {
    llvm::raw_string_ostream stream(text);
    llvm::DiagnosticPrinterRawOStream printer(stream);
    if (diagnostic.getSeverity() == llvm::DS_Error) diagnostic.print(printer);
    return true;
  }
};

llvm::Expected<std::unique_ptr<llvm::Module>> parse_unit(const CompiledUnit& unit,
                                                         llvm::LLVMContext& context) {
  auto module = llvm::parseBitcodeFile(llvm::MemoryBufferRef(unit.bitcode, unit.path), context);
  if (!module)
    return file_error(unit.path, "cannot read Clang's output, which must be that of Clang " +
                                     std::to_string(LLVM_VERSION_MAJOR) + ": " +
                                     llvm::toString(module.takeError()));
  const llvm::DataLayout& layout = (*module)->getDataLayout();
  if (layout.isBigEndian() || layout.getPointerSize() != word_bytes)
    return file_error(unit.path, "the target must be little-endian, with 64-bit pointers");
  return module;
}

/// The streams only go to functions that print, so any pointers that are not null will do.
void define_streams(llvm::Module& module) {
  std::uint64_t address = 0;
  for (const char* name : {"stdin", "stdout", "stderr"}) {
    llvm::GlobalVariable* stream = module.getNamedGlobal(name);
    if (stream == nullptr || stream->hasInitializer() || !stream->getValueType()->isPointerTy())
      continue;
    stream->setLinkage(llvm::GlobalValue::ExternalLinkage);
    stream->setInitializer(llvm::ConstantExpr::getIntToPtr(
        llvm::ConstantInt::get(llvm::Type::getInt64Ty(module.getContext()), --address),
        stream->getValueType()));
  }
}

/// The linker makes a weak name null if nothing defines it.
void resolve_weak_names(llvm::Module& module) {
  std::vector<llvm::GlobalObject*> absent;
  for (llvm::GlobalObject& object : module.global_objects())
    if (object.hasExternalWeakLinkage() && !has_meaning(object.getName().str()))
      absent.push_back(&object);
  for (llvm::GlobalObject* object : absent) {
    object->replaceAllUsesWith(llvm::Constant::getNullValue(object->getType()));
    object->eraseFromParent();
  }
}

/// In SV-COMP, a function whose name begins with `__VERIFIER_atomic_` is an atomic section.
void mark_atomic_functions(llvm::Module& module) {
  llvm::Type* nothing = llvm::Type::getVoidTy(module.getContext());
  const auto call_before = [&](llvm::Instruction& instruction, const char* name) {
    llvm::IRBuilder<>(&instruction).CreateCall(module.getOrInsertFunction(name, nothing));
  };
  for (llvm::Function& function : module) {
    llvm::StringRef name = function.getName();
    if (function.isDeclaration() || !name.consume_front("__VERIFIER_atomic_") || name == "begin" ||
        name == "end")
      continue;
    call_before(function.getEntryBlock().front(), "__VERIFIER_atomic_begin");
    for (llvm::BasicBlock& block : function)
      if (llvm::isa<llvm::ReturnInst>(block.back()))
        call_before(block.back(), "__VERIFIER_atomic_end");
  }
}

/// On x86-64 Clang expands `va_arg` itself, with a step to this field of the list.
bool is_part_of_va_arg(const llvm::Instruction& instruction) {
  return llvm::isa<llvm::VAArgInst>(instruction) ||
         instruction.getName().contains("overflow_arg_area");
}

} // namespace

llvm::Expected<std::unique_ptr<llvm::Module>> link_units(const std::vector<CompiledUnit>& units,
                                                         llvm::LLVMContext& context) {
  auto handler = std::make_unique<LinkErrors>();
  const std::string& errors = handler->text;
  context.setDiagnosticHandler(std::move(handler));
  context.enableDebugTypeODRUniquing();
  auto whole = parse_unit(units.front(), context);
  if (!whole) return whole;
  for (std::size_t index = 1; index < units.size(); ++index) {
    auto part = parse_unit(units[index], context);
    if (!part) return part;
    // In the library's own files, a static function of this name is just a helper.
    if (llvm::Function* init = (*part)->getFunction("init"); init && init->hasLocalLinkage())
      init->setName("init.static");
    const bool is_runtime = units[index].is_cpp_runtime;
    if (is_runtime) {
      reduce_cpp(**whole);
      prefer_runtime(**whole, **part);
    }
    if (llvm::Linker::linkModules(**whole, std::move(*part),
                                  is_runtime ? llvm::Linker::LinkOnlyNeeded : llvm::Linker::None))
      return file_error(units[index].path,
                        "this cannot be linked with the files before it (" + errors +
                            "); keep one definition of each name, or make the others static");
  }
  define_streams(**whole);
  resolve_weak_names(**whole);
  mark_atomic_functions(**whole);
  return whole;
}

ProgramFacts facts_of(const llvm::Module& module) {
  const auto uses = [&](const char* name) { return module.getFunction(name) != nullptr; };
  const bool is_x86 = llvm::StringRef(module.getTargetTriple()).split('-').first == "x86_64";
  return {.is_x86 = is_x86,
          .uses_errno = uses("__errno_location"),
          .destroys_conditions = uses("pthread_cond_destroy") || uses("cnd_destroy"),
          .has_counting_format = llvm::any_of(module.globals(),
                                              [](const llvm::GlobalVariable& global) {
                                                const std::optional<std::string> text =
                                                    string_literal(&global);
                                                return text && stores_count(*text);
                                              }),
          .uses_va_arg = !is_x86 || llvm::any_of(module, [](const llvm::Function& function) {
            return llvm::any_of(llvm::instructions(function), is_part_of_va_arg);
          })};
}

} // namespace handoff::c
