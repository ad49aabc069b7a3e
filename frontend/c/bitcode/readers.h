// The parts of the bitcode reader: for types, for the values of expressions, and for functions.
#pragma once

#include "frontend/c/builder.h"
#include "frontend/c/externals/externals.h"

#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Instructions.h>
#include <llvm/IR/Module.h>

namespace handoff::c {

class TypeReader {
public:
  /// Reads every type of the module's debug information. See CompiledUnit for `layouts`.
  TypeReader(const llvm::Module& module, llvm::StringRef layouts, Program& program);

  TypeId of_declaration(const llvm::DIType* type);
  /// For what has no debug information: it knows no signs, and no names of its own.
  TypeId of_storage(llvm::Type* type);
  /// The C struct or union that Clang named this type after, or -1.
  TypeId record_behind(llvm::Type* type) const;
  /// Whether only padding follows it.
  bool is_last_member(llvm::StructType* record, unsigned member) const;

private:
  void read_alignments(llvm::StringRef layouts);
  TypeId read(const llvm::DIType* type);
  TypeId read_derived(const llvm::DIDerivedType& type);
  TypeId read_array(const llvm::DICompositeType& type);
  TypeId read_record(const llvm::DICompositeType& type);
  void add_field(CType& record, const llvm::DIDerivedType& member);
  void add_bit_field(CType& record, const llvm::DIDerivedType& member, bool continues_run);
  TypeId add_pointer();
  void name(const llvm::DIType& declared, TypeId type);
  std::optional<Word> printed_alignment(const llvm::DIType& declared, const CType& record) const;

  const llvm::DataLayout& layout_;
  Program& program_;
  Types& types_;
  std::map<const void*, TypeId> known_;
  std::multimap<std::pair<std::string, Word>, TypeId> records_; ///< By name and size.
  /// The names of templates, and of types in namespaces and classes; -1 if several have one.
  std::map<std::string, TypeId> inner_names_;
  /// The least among the records of a name and size, both with and without template arguments.
  std::map<std::pair<std::string, Word>, Word> alignments_;
  /// Pointers whose targets are read later, so that every record is whole before it is used.
  std::vector<std::pair<TypeId, const llvm::DIType*>> pending_;
};

/// What the readers of one module share.
struct ModuleContext {
  const llvm::DataLayout& layout;
  TypeReader types;
  Model& model;
  ProgramFacts facts;
  std::map<const llvm::Value*, int> objects;
  std::map<const llvm::DIFile*, int> files;

  SourcePos pos(const llvm::DIFile* file, unsigned line, unsigned column = 0);
  Word size_of(llvm::Type* type) const { return Word(layout.getTypeAllocSize(type)); }
  int bytes_of(llvm::Type* type) const { return int(layout.getTypeStoreSize(type)); }
  Word offset_of(llvm::StructType* type, unsigned field) const {
    return Word(layout.getStructLayout(type)->getElementOffset(field));
  }
};

/// Operands, and the instructions that only compute.
class ValueReader {
public:
  /// Outside a function, the values are those of initialisers, and need no statements.
  ValueReader(ModuleContext& context, Builder& builder, bool is_in_function)
      : context_(context), builder_(builder), is_in_function_(is_in_function) {}

  const std::vector<Register>& registers_of(const llvm::Value& value);
  Words words(const llvm::Value* value);
  Expr word(const llvm::Value* value) { return words(value).at(0); }
  /// Refuses an instruction that does more than compute.
  Words evaluate(const llvm::Instruction& instruction);
  /// If the branch is Clang's check of an index, adds that. The code goes on at its first target.
  bool read_index_check(const llvm::BranchInst& branch);

private:
  Words constant(const llvm::Constant& value);
  Words compare(const llvm::ICmpInst& comparison);
  Expr element_address(const llvm::GetElementPtrInst& step);
  Expr decay(Expr address, llvm::StructType* record, unsigned member, bool may_be_whole);

  ModuleContext& context_;
  Builder& builder_;
  bool is_in_function_;
  std::map<const llvm::Value*, std::vector<Register>> registers_;
  std::map<const llvm::Value*, Register> checked_indices_; ///< By subscript.
};

/// How many registers hold a value of the type.
int words_in(const llvm::Type* type);
/// Of an integer or a pointer.
int bits_in(const llvm::Type* type);
/// Why values of this type have no meaning here, or null.
const char* why_unsupported(const llvm::Type* type);

/// Of a function or of assembly. Gives the result.
Words read_call(ModuleContext& context, Builder& builder, ValueReader& values,
                const llvm::CallInst& site);

/// A declaration becomes a function that only calls it, for calls through a pointer.
Function read_function(ModuleContext& context, const llvm::Function& source);

} // namespace handoff::c
