// A C file as the importer understands it: LLVM IR without LLVM, in whole words.
//
// Expr::local names a register of the function, and Expr::address an entry of Program::objects.
// A narrow integer is the low bits of a register; whatever depends on the others extends it first.
// An integer of 16 bytes takes two registers. Each register is assigned in one place.
#pragma once

#include "frontend/c/sources.h"
#include "frontend/c/types.h"

namespace handoff::c {

using Register = LocalId;
/// A value of one or two words, the low one first.
using Words = std::vector<Expr>;

namespace operation {

struct Compute {
  Register target;
  Expr value;
};

/// The code treats the pointer as one to a `type`.
struct Cast {
  Register target;
  Expr pointer;
  TypeId type;
};

struct Read {
  std::vector<Register> targets;
  Expr address;
  int bytes;
  bool is_atomic = false;
};

struct Write {
  Expr address;
  Words values;
  int bytes;
  bool is_atomic = false;
};

/// A violation if the condition is zero.
struct Require {
  Expr condition;
  std::string failure;
};

/// An atomic read-modify-write.
struct Update {
  enum class Mismatch : std::uint8_t { fails, fails_also_spuriously, waits };

  std::string name;
  Expr address;
  int bytes;
  std::vector<Register> old;
  Words values;   ///< May mention `old`.
  Words expected; ///< If there are any, it writes only over these.
  Mismatch mismatch = Mismatch::fails;
  Register succeeded = -1;
  /// The rest is for locks and their kin, and may mention `old`.
  std::vector<Require> checks;
  Expr condition = Expr::constant(1); ///< It is a mismatch if this is zero.
};

struct Copy {
  Expr target;
  Expr source;
  Expr size;
};

struct Fill {
  Expr target;
  Expr byte;
  Expr size;
};

struct Allocate {
  Register target;
  Expr size;
  Expr alignment;
  bool is_zeroed = false;
};

struct Free {
  Expr pointer;
};

/// Any value of the domain.
struct Choose {
  Register target;
  Domain domain;
};

/// The execution is discarded if the condition is zero. In an atomic section, the section waits.
struct Assume {
  Expr condition;
};

/// The start or the end of an atomic section.
struct Atomic {
  bool begins;
};

/// The method cannot be imported, unless `when` is known to be zero.
struct Refuse {
  std::string cause;
  Expr when = Expr::constant(1);
};

/// Notes an order weaker than seq_cst, unless `when` is known to be zero.
struct WeakOrder {
  Expr when = Expr::constant(1);
};

/// To the block of the first case whose condition is not zero. This and the next two end a block.
struct Jump {
  std::vector<std::pair<Expr, int>> cases;
  int otherwise;
};

struct Call {
  Expr callee;
  std::vector<Expr> arguments;
  std::vector<Register> results;
  int next;
};

struct Return {
  std::vector<Expr> values;
};

} // namespace operation

using Operation =
    std::variant<operation::Compute, operation::Cast, operation::Read, operation::Write,
                 operation::Update, operation::Copy, operation::Fill, operation::Allocate,
                 operation::Free, operation::Choose, operation::Assume, operation::Atomic,
                 operation::Require, operation::Refuse, operation::WeakOrder, operation::Jump,
                 operation::Call, operation::Return>;

struct Statement {
  Operation operation;
  SourcePos pos; ///< Without a file, it is that of the call of the function.
};

/// A local variable, or a temporary that has an address.
struct Variable {
  Register address;
  TypeId type;
  std::string name; ///< Empty for a temporary.
  bool is_parameter = false;
};

struct Block {
  std::vector<Statement> statements;
  int rank = 0; ///< Its place in the order of the source.
};

struct Function {
  std::string name;
  SourcePos pos;
  int registers = 0;
  int parameters = 0; ///< They arrive in the first registers.
  std::vector<Variable> variables;
  std::vector<Block> blocks;

  /// The rest is for its use as a method.
  bool is_external = false; ///< Defined here, and not `static`.
  std::vector<Variable> declared_parameters;
  TypeId result = -1;
  std::optional<std::string> why_no_method;
};

/// Part of an initialiser that is not zero.
struct InitialValue {
  Word offset;
  int bytes;
  Expr value;
};

/// A global variable, or a function.
struct Object {
  std::string name;
  SourcePos pos;
  int function = -1; ///< Index into Program::functions.
  TypeId type = -1;
  Word size = 1;
  Word alignment = 1;
  std::vector<InitialValue> initial; ///< Ascending.
  bool is_defined = true;
  bool is_constant = false; ///< `const`, or only ever read.
  bool is_thread_local = false;
  std::optional<std::string> why_unusable;
};

struct Program {
  Types types;
  std::map<std::string, TypeId> type_names;
  std::vector<Object> objects;
  std::vector<Function> functions;
};

} // namespace handoff::c
