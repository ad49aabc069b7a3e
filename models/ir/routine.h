// The core form of code: a control-flow graph of primitive commands.
//
// Both front ends lower to it, with helpers inlined. `cas`, `lock` and their kin are not
// primitives: they are atomic blocks that begin with a Load of the whole cell.
#pragma once

#include "models/ir/expr.h"
#include "models/ir/source.h"
#include "models/theory/memory_model.h"

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace handoff {

/// Index into Routine::code.
using Label = int;

/// The cells of an object, as ascending offsets from its address.
struct Shape {
  std::vector<Word> offsets;
  std::vector<std::string> names; ///< For each cell, a suffix such as ".next" or "[2]", or "".
  Word alignment = 1;
};

enum class CollectionKind : std::uint8_t { sequence, set, map };

namespace command {

struct Assign {
  LocalId target;
  Expr value;
};

/// `nondet()`.
struct Choose {
  LocalId target;
  Domain domain = Domain::any;
  /// Zero stands for a failure without a reason, which does not happen for ever.
  bool may_be_spurious = false;
};

struct Load {
  enum class Needs : std::uint8_t {
    any_share,
    whole,       ///< The first half of a read-modify-write.
    former_share ///< `stale_reads`: a cell that was once owned, and is not now, yields any value.
  };
  LocalId target;
  Expr address;
  Needs needs = Needs::any_share;
  /// Once `init` is over, nothing writes the cell or gives it up, so the load commutes with all.
  bool is_constant = false;
  /// An access that C forbids although the cell is owned is a load from address zero, with the
  /// reason here. A trace shows the values in the places of its "{}".
  std::string failure;
  std::vector<Expr> values;
  MemoryOrder order = MemoryOrder::plain;
  /// Of a compare-and-swap: its order instead, if the atomic block ends without a store to the
  /// cell.
  std::optional<MemoryOrder> failure_order;
  /// The cell is written only before its block is published, and never freed. So under sequential
  /// consistency the load commutes with all.
  bool is_settled = false;
};

struct Store {
  Expr address;
  Expr value;
  MemoryOrder order = MemoryOrder::plain;
};

struct Fence {
  MemoryOrder order;
};

/// Gains transferable cells of which the component has no share, with any contents.
struct New {
  LocalId target;
  Shape shape;
};

/// Gives up the cells, which must all be wholly owned.
struct Delete {
  Expr address;
  Shape shape;
};

/// One operation on one of the component's collections. `head`, `last`, the drops and `take` of an
/// empty collection, and `get` of an absent key, are violations of kind `assertion`.
struct Collect {
  enum class Operation : std::uint8_t {
    size, ///< target = number of elements.
    clear,
    copy, ///< Becomes a copy of collection `source`.
    head,
    last,
    drop_head,
    drop_last,
    add_to_head, ///< Of `key`.
    add_to_tail, ///< Of `key`.
    contains,    ///< target = whether `key` is an element, or a key of a map.
    add,         ///< Adds `key` to a set, if absent.
    remove,      ///< Removes `key` from a set or map, if present.
    take,        ///< Removes any one element of a set into target.
    get,         ///< target = the value of `key`.
    put,         ///< Maps `key` to `value`.
  };
  Operation operation;
  int collection;      ///< Index into Component::collections.
  LocalId target = -1; ///< -1 where the operation has no result.
  Expr key;
  Expr value;
  int source = -1;
};

/// One operation on the threads that sleep on a futex or a condition variable. It accesses no cell.
struct Sleepers {
  enum class Operation : std::uint8_t {
    join,  ///< The thread becomes a sleeper on `address`, with the bits of `key`.
    wait,  ///< Waits until it is no sleeper. It may also stop being one for no reason.
    leave, ///< The same with a deadline: target = whether that has passed.
    /// Wakes `value` of those on `address` that share a bit with `key`, or all if they are fewer.
    /// target = how many that were.
    wake,
  };

  Operation operation;
  LocalId target = -1;
  Expr address;
  Expr key;
  Expr value;
};

/// Discards the execution if the condition is zero. Inside an atomic block, the whole block waits.
struct Assume {
  Expr condition;
};

struct Assert {
  Expr condition;
  std::string failure; ///< Such as "division by zero".
};

/// Goes to Instruction::next if the condition is not zero.
struct Branch {
  Expr condition;
  Label otherwise;
};

struct Skip {};

/// Atomic blocks nest. Every path leaves all of them before a Return; they hold no Call.
/// A fault inside a block counts as soon as it is reached, even if the block would wait later.
struct BeginAtomic {
  /// Under tso, when an outermost block with an atomic access is a full fence.
  enum class Fences : std::uint8_t {
    if_it_updates, ///< If it stores, or begins with the load of a read-modify-write.
    if_it_stores,
    never, ///< It stands for one ordinary load or store of the machine.
  };
  Fences fences = Fences::if_it_updates;
};
struct EndAtomic {};

/// On every edge into a loop from outside: its count of repeats starts again.
struct EnterLoop {
  int loop;
};

/// On every back edge, so the graph is acyclic without these. See repeat_limit().
struct Repeat {
  int loop;
};

/// A call of a method of another component: two events, the call and its return.
struct Call {
  std::string method;
  std::vector<Expr> arguments;
  LocalId target = -1;
};

/// Where link() inlined a Call. It does nothing, but is shown and counted.
struct Linked {
  bool is_call;
  std::string method;
  std::vector<Expr> values; ///< The arguments, or the result if there is one.
};

/// Ends the routine. Without a result, the value is zero.
struct Return {
  Expr value;
};

} // namespace command

using Command = std::variant<command::Assign, command::Choose, command::Load, command::Store,
                             command::New, command::Delete, command::Collect, command::Assume,
                             command::Assert, command::Branch, command::Skip, command::BeginAtomic,
                             command::EndAtomic, command::EnterLoop, command::Repeat, command::Call,
                             command::Linked, command::Return, command::Fence, command::Sleepers>;

/// Where the memory order of an access or a fence comes from.
enum class OrderSource : std::uint8_t {
  implied, ///< The operation has no other: a plain access, a lock, `cas` or an atomic block.
  chosen,  ///< A C11 atomic operation or fence, for which the user could write another.
  machine, ///< A volatile access or assembly, for which C11 has no rule of its own.
};

/// Why the weak memory models may allow an access less than the machine does. See weak_guards.h.
enum class WeakCaveat : std::uint8_t {
  none,
  part_of_cell, ///< C code uses only some bytes of the cell, which has one modification order.
  non_temporal, ///< A store that x86 does not keep in order with other stores.
};

struct Instruction {
  Command command;
  Label next = -1; ///< Unused by Return.
  SourcePos pos;
  /// What the user wrote: the cell of an access ("n->next"), or on a BeginAtomic the primitive
  /// that the block stands for ("cas(&top, seen, n)").
  std::string text;
  /// Of an access by C code to more than a byte of a client's memory: an index into the importer's
  /// table of those. Engines ignore it.
  int wide_access = -1;
  OrderSource order_source = OrderSource::implied;
  WeakCaveat weak_caveat = WeakCaveat::none;
};

struct Local {
  std::string name;            ///< Empty for a temporary.
  Domain domain = Domain::any; ///< Of a parameter: what a caller can pass.
};

struct Loop {
  SourcePos pos;
  int constant_trips = 0; ///< If positive, the loop never repeats more often than this.
};

/// How often one entry into `loop` may pass its Repeat; the next time, the execution is cut.
inline int repeat_limit(const Loop& loop, int unroll) {
  return loop.constant_trips > unroll ? loop.constant_trips : unroll;
}

/// A method, a client thread or an initialiser. It starts at label 0, with the arguments in its
/// first locals and zero in the others.
struct Routine {
  std::string name;
  SourcePos pos;
  int parameters = 0;
  bool has_result = false;
  std::vector<Local> locals;
  std::vector<Instruction> code;
  std::vector<Loop> loops;
};

/// For std::visit with one lambda per command.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

} // namespace handoff
