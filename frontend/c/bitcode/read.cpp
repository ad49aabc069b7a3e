// An LLVM module's global variables and functions.
#include "frontend/c/bitcode/read.h"

#include "frontend/c/bitcode/constructors.h"
#include "frontend/c/bitcode/link.h"
#include "frontend/c/bitcode/names.h"
#include "frontend/c/bitcode/readers.h"
#include "frontend/c/bitcode/scopes.h"
#include "frontend/c/externals/state.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/Operator.h>
#include <llvm/Support/Path.h>

namespace handoff::c {
namespace {

bool is_only_read(const llvm::Value& address) {
  return llvm::all_of(address.uses(), [](const llvm::Use& use) {
    const llvm::User* user = use.getUser();
    if (llvm::isa<llvm::GEPOperator, llvm::BitCastOperator>(user)) return is_only_read(*user);
    return llvm::isa<llvm::LoadInst>(user) ||
           (llvm::isa<llvm::MemTransferInst>(user) && use.getOperandNo() == 1);
  });
}

void read_initialiser(ModuleContext& context, const llvm::Constant& value, Word offset,
                      Object& object) {
  if (value.isNullValue() || llvm::isa<llvm::UndefValue>(value)) return;
  llvm::Type* type = value.getType();
  if (type->isAggregateType()) {
    auto* fields = llvm::dyn_cast<llvm::StructType>(type);
    for (unsigned index = 0; const llvm::Constant* member = value.getAggregateElement(index);
         ++index) {
      const Word within = fields != nullptr ? context.offset_of(fields, index)
                                            : index * context.size_of(member->getType());
      read_initialiser(context, *member, offset + within, object);
    }
    return;
  }
  Function scratch;
  Builder builder(scratch);
  builder.move_to(builder.add_block());
  int bytes = context.bytes_of(type);
  for (Expr& word : ValueReader(context, builder, false).words(&value)) {
    object.initial.push_back({offset, std::min(bytes, word_bytes), std::move(word)});
    offset += word_bytes;
    bytes -= word_bytes;
  }
  if (bytes > 0 || !scratch.blocks[0].statements.empty())
    object.why_unusable =
        "the initialiser of '" + object.name + "' is not supported; set it in `void init(void)`";
}

Object read_global(ModuleContext& context, const llvm::GlobalVariable& global) {
  Object object{.name = demangled(global.getName()),
                .is_defined = global.hasInitializer(),
                .is_thread_local = global.isThreadLocal()};
  llvm::SmallVector<llvm::DIGlobalVariableExpression*, 1> declarations;
  global.getDebugInfo(declarations);
  if (!declarations.empty()) {
    const llvm::DIGlobalVariable* declared = declarations.front()->getVariable();
    if (!declared->getName().empty()) object.name = declared->getName().str();
    object.pos = context.pos(declared->getFile(), declared->getLine());
    object.type = context.types.of_declaration(declared->getType());
  }
  if (object.type < 0) object.type = context.types.of_storage(global.getValueType());
  const bool is_sized = global.getValueType()->isSized();
  object.size = is_sized ? context.size_of(global.getValueType()) : 0;
  object.alignment = Word(global.getAlign().valueOrOne().value());
  if (object.is_defined) {
    object.is_only_read = is_only_read(global);
    object.is_constant = global.isConstant() || object.is_only_read;
    read_initialiser(context, *global.getInitializer(), 0, object);
  } else if (object.size == 0 || object.is_thread_local || global.isConstant()) {
    object.why_unusable =
        "'" + object.name +
        "' is not defined; define it in the adapter, or add its source file after `from`";
  }
  return object;
}

/// A class of the standard library may be read as the word in it, but is not passed as one.
bool is_class(const llvm::DIType* type) {
  const auto* derived = llvm::dyn_cast_or_null<llvm::DIDerivedType>(type);
  if (derived != nullptr) return derived->getSizeInBits() == 0 && is_class(derived->getBaseType());
  return llvm::isa_and_nonnull<llvm::DICompositeType>(type) &&
         type->getTag() != llvm::dwarf::DW_TAG_enumeration_type;
}

/// A method takes and returns words.
void read_signature(ModuleContext& context, const llvm::Function& source, const Types& types,
                    Function& function) {
  function.is_external = !source.isDeclarationForLinker() && !source.isDiscardableIfUnused() &&
                         is_free_function(source);
  const llvm::DISubprogram* declared = source.getSubprogram();
  function.why_no_method = "a method's parameters and result must be integers or pointers of at "
                           "most 64 bits; call '" +
                           function.name + "' from one that has such";
  if (declared == nullptr || source.isVarArg() ||
      why_unsupported(source.getReturnType()) != nullptr)
    return;
  const auto is_word = [&](const llvm::DIType* written, TypeId type) {
    return type >= 0 && !is_class(written) &&
           (types[type].kind == CType::Kind::scalar || types[type].kind == CType::Kind::pointer);
  };
  const llvm::DITypeRefArray signature = declared->getType()->getTypeArray();
  if (signature.size() > 0) function.result = context.types.of_declaration(signature[0]);
  if (function.result >= 0 && !is_word(signature[0], function.result)) return;
  auto named = function.variables.begin();
  for (const llvm::Argument& argument : source.args()) {
    const unsigned index = argument.getArgNo();
    if (index + 1 >= signature.size() || why_unsupported(argument.getType()) != nullptr) return;
    const TypeId type = context.types.of_declaration(signature[index + 1]);
    if (!is_word(signature[index + 1], type)) return;
    named = std::find_if(named, function.variables.end(), std::mem_fn(&Variable::is_parameter));
    const std::string name = named != function.variables.end() ? named++->name : "";
    function.declared_parameters.push_back({Register(index), type, name, true});
  }
  function.why_no_method.reset();
}

Program read_module(const llvm::Module& module, const std::vector<CompiledUnit>& units,
                    Model& model) {
  std::string layouts;
  for (const CompiledUnit& unit : units) layouts += unit.record_layouts;
  Program program{.has_cpp = units.back().is_cpp_runtime};
  ModuleContext context{module.getDataLayout(), TypeReader(module, layouts, program), model,
                        facts_of(module)};
  context.facts.has_cpp = program.has_cpp;
  add_library_objects(program);
  int index = int(program.objects.size());
  for (const llvm::GlobalVariable& global : module.globals())
    context.objects.emplace(&global, index++);
  for (const llvm::Function& function : module) context.objects.emplace(&function, index++);

  for (const llvm::GlobalVariable& global : module.globals())
    program.objects.push_back(read_global(context, global));
  for (const llvm::Function& source : module) {
    Function function = read_function(context, source);
    read_signature(context, source, program.types, function);
    program.objects.push_back({function.name, function.pos, int(program.functions.size())});
    program.functions.push_back(std::move(function));
  }
  add_constructors(module, context, program, {add_source(model, units.front().path), 1, 1});
  return program;
}

} // namespace

SourcePos ModuleContext::pos(const llvm::DIFile* file, unsigned line, unsigned column) {
  if (file == nullptr) return {};
  const auto [entry, is_new] = files.try_emplace(file);
  if (is_new) {
    llvm::SmallString<256> path;
    if (llvm::sys::path::is_relative(file->getFilename())) path = file->getDirectory();
    llvm::sys::path::append(path, file->getFilename());
    llvm::sys::path::remove_dots(path);
    entry->second = add_source(model, path.str().str());
  }
  return {entry->second, int(line), int(column)};
}

llvm::Expected<Program> read_bitcode(const std::vector<CompiledUnit>& units, Model& model) {
  llvm::LLVMContext context;
  auto linked = link_units(units, context);
  if (!linked) return linked.takeError();
  llvm::Module& module = **linked;
#if LLVM_VERSION_MAJOR >= 19
  module.convertFromNewDbgValues();
#endif
  for (llvm::Function& function : module)
    if (units.back().is_cpp_runtime) mend_cpp_scopes(function);
  return read_module(module, units, model);
}

} // namespace handoff::c
