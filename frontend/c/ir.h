// A C file as the importer understands it: LLVM IR without LLVM, in whole words.
//
// Expr::local names a register of the function, and Expr::address an entry of Program::objects.
// A narrow integer is the low bits of a register; whatever depends on the others extends it first.
// An integer of 16 bytes takes two registers. Each register is assigned in one place.
#pragma once

#include "frontend/c/order.h"
#include "frontend/c/sources.h"
#include "frontend/c/types.h"
#include "frontend/text/memory_orders.h"
#include "models/ir/routine.h"

namespace handoff::c {

using Register = LocalId;
/// A value of one or two words, the low one first.
using Words = std::vector<Expr>;

/// The family of functions that a block comes from, and must go back to.
enum class Allocator : std::uint8_t {
  malloc,
  new_object,
  new_array,
  aligned_new,
  aligned_new_array
};

inline bool names_alignment(Allocator allocator) {
  return allocator == Allocator::aligned_new || allocator == Allocator::aligned_new_array;
}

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
  bool is_used = true; ///< Otherwise it is only converted, and may still carry a tag.
};

/// Pointer arithmetic. The result points into what `pointer` points into.
struct Offset {
  /// How it is written: `p[i]`, `p + i`, or in any other way, as by an iterator.
  enum class Way : std::uint8_t { any, subscript, sum };

  Register target;
  Expr pointer;
  Expr bytes;
  Way way = Way::any;
};

/// The difference of two pointers. They must be into one block, or both null.
struct Distance {
  Register target;
  Expr end;
  Expr start;
  bool is_in_container; ///< Then others are a violation. Elsewhere they are beyond a limit.
};

/// From a pointer to an array that is a member of a struct, one that must stay in the array.
struct Decay {
  Register target;
  Expr pointer;
  Word size;
  Word element;
  bool is_last; ///< Code may allocate more room for the last member than its type has.
  /// Clang folds `s.first` and `(char *)&s` to the same constant, so only the source can tell.
  bool may_be_whole = false;
};

/// A violation unless the index is from zero to `last`.
struct Index {
  Register target; ///< Gets the index.
  Expr index;
  Word length;
  Word last;
  Expr array; ///< Its address and size, if they are known, give its name.
  Word size = 0;
};

/// The start or the end of the life of a variable that has an inner scope.
struct Scope {
  int variable; ///< Index into Function::variables.
  bool begins;
};

struct Read {
  std::vector<Register> targets;
  Expr address;
  int bytes;
  bool is_atomic = false;
  bool needs_alignment = true; ///< If it is atomic. libatomic takes a lock where there is none.
  bool is_probe = false;       ///< It has no targets, and only tests that a block reaches this far.
};

struct Write {
  Expr address;
  Words values;
  int bytes;
  bool is_atomic = false;
  bool needs_alignment = true;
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
  bool needs_alignment = true;
  command::BeginAtomic::Fences fences = command::BeginAtomic::Fences::if_it_updates;
};

struct Copy {
  Expr target;
  Expr source;
  Expr size;
  bool may_overlap = false;
};

struct Fill {
  Expr target;
  Expr byte;
  Expr size;
};

/// As `memcmp`.
struct Compare {
  Register target;
  Expr first;
  Expr second;
  Expr size;
};

struct Allocate {
  Register target;
  Expr size;
  Expr alignment;
  bool is_zeroed = false;
  Allocator allocator = Allocator::malloc;
};

/// The size of the block that Free would take. It fails as Free would.
struct Measure {
  Register target;
  Expr pointer;
};

struct Free {
  Expr pointer;
  Allocator allocator = Allocator::malloc;
  std::optional<Expr> size; ///< That a sized `delete` takes the block to have.
  Expr alignment;           ///< The same, of an aligned one.
};

/// Any value of the domain.
struct Choose {
  Register target;
  Domain domain;
  std::string text; ///< What a trace calls it.
};

/// The execution is discarded if the condition is zero. In an atomic section, the section waits.
struct Assume {
  Expr condition;
};

/// As command::Sleepers.
struct Sleepers {
  command::Sleepers::Operation operation;
  Register target = -1;
  Expr address;
  Expr bits;
  Expr count;
};

/// The start or the end of an atomic section.
struct Atomic {
  bool begins;
};

/// The method cannot be imported, unless `when` is known to be zero.
struct Refuse {
  std::string cause;
  Expr when = Expr::constant(1);
  bool needs_proof = false; ///< Then `when` must be known not to be zero.
};

struct Fence {};

/// Refuses the method if the number is known, and is of an order that C forbids for the use.
struct CheckOrder {
  Expr number;
  c11::OrderUse use;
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
  bool is_tail = false; ///< The caller does nothing more but return its result.
};

struct Return {
  std::vector<Expr> values;
};

} // namespace operation

using Operation =
    std::variant<operation::Compute, operation::Cast, operation::Offset, operation::Distance,
                 operation::Decay, operation::Index, operation::Scope, operation::Read,
                 operation::Write, operation::Update, operation::Copy, operation::Fill,
                 operation::Compare, operation::Allocate, operation::Measure, operation::Free,
                 operation::Choose, operation::Assume, operation::Sleepers, operation::Atomic,
                 operation::Require, operation::Refuse, operation::Fence, operation::CheckOrder,
                 operation::Jump, operation::Call, operation::Return>;

struct Statement {
  Operation operation;
  SourcePos pos; ///< Without a file, it is that of the call of the function.
  Order order;   ///< Of a fence, or of the accesses that the operation makes.
};

/// A local variable, or a temporary that has an address.
struct Variable {
  Register address;
  TypeId type;
  std::string name; ///< Empty for a temporary.
  bool is_parameter = false;
  Word alignment = 1;           ///< If it is more than that of its type.
  bool has_inner_scope = false; ///< Then operation::Scope says when it lives.
};

struct Block {
  std::vector<Statement> statements;
  int rank = 0; ///< Its place in the order of the source.
};

struct Function {
  std::string name;
  SourcePos pos; ///< Without a file, it is no method, and has no frame of its own in a trace.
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

inline bool is_initialiser(const Function& function) {
  return function.name == "init" && function.parameters == 0 && function.pos.file >= 0;
}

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
  bool is_constant = false;  ///< `const`, or only ever read.
  bool is_only_read = false; ///< Not even its address is used for anything else.
  bool is_thread_local = false;
  std::optional<std::string> why_unusable;
};

struct Program {
  Types types;
  std::map<std::string, TypeId> type_names;
  std::set<std::string> atomic_names;
  std::vector<Object> objects;
  std::vector<Function> functions;
  std::vector<Refusal> refusals; ///< Of the program as a whole.
  /// The containers of C++ grow, recurse and loop over pointers where their user sees none of it.
  /// So such code is followed up to a limit, where C is refused with advice to rewrite it.
  bool has_cpp = false;
};

} // namespace handoff::c
