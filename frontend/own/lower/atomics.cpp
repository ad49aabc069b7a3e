// The functions of C11's <stdatomic.h>. They work on any cell, whether or not it is `_Atomic`.
#include "frontend/own/lower/atomics.h"

#include "frontend/own/lower/accesses.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/syntax/lexer.h"
#include "frontend/text/memory_orders.h"
#include "models/ir/arithmetic.h"

#include <llvm/ADT/StringSwitch.h>

namespace handoff::language {
namespace {

using c11::OrderUse;

/// One call, whose arguments have been evaluated.
class AtomicCall {
public:
  AtomicCall(Context& context, const Node& call)
      : context_(context), call_(call), arguments_(lower_values(context, call.operands)) {
    if (!call.word.text.ends_with("_fence")) doubt_missing_address(context, call, arguments_);
  }

  Cell cell() const { return cell_at(context_, arguments_[0], call_[0]); }
  const Value& operator[](std::size_t index) const { return arguments_[index]; }
  Expr word(std::size_t index) const { return to_word(arguments_[index], call_[index]); }
  bool is_on_flag() const { return call_.word.text.starts_with("atomic_flag_"); }

  /// Emits `body` for the order in an argument, or once for each order if that is no constant.
  /// Without the argument, the order is seq_cst.
  void with_order(std::size_t index, OrderUse use,
                  const std::function<void(MemoryOrder)>& body) const {
    if (index >= arguments_.size()) return body(MemoryOrder::seq_cst);
    CodeBuilder& code = context_.code;
    const SourcePos pos = call_[index].pos;
    const Expr given = word(index);
    if (given.is_constant()) {
      const std::optional<std::string> why = c11::why_forbidden(given.value, use);
      // A helper may test its parameter first.
      if (why && code.is_reachable()) fail(pos, "{}", *why);
      return body(why ? MemoryOrder::seq_cst : c11::orders[given.value].order);
    }
    Exits done;
    for (Word number = 0; number < Word(c11::orders.size()); ++number) {
      if (c11::why_forbidden(number, use)) continue;
      Exits other = code.branch(Expr::binary(Op::equal, given, Expr::constant(number)), pos);
      body(c11::orders[number].order);
      append(done, code.take());
      code.join(std::move(other));
    }
    code.emit(command::Assert{Expr::constant(0), "C forbids the memory order of this operation"},
              pos);
    code.join(std::move(done));
  }

  /// The same for an operation that gives what the cell held.
  Value value_with_order(std::size_t index, OrderUse use,
                         const std::function<Expr(const Ordering&)>& body) const {
    const LocalId result = context_.code.temporary();
    with_order(index, use, [&](MemoryOrder order) {
      context_.code.assign(result, body({order, OrderSource::chosen}), call_.pos);
    });
    return {cell().type, Expr::local(result)};
  }

private:
  Context& context_;
  const Node& call_;
  std::vector<Value> arguments_;
};

Value lower_atomic_load(Context& context, const Node& node) {
  const AtomicCall call(context, node);
  return call.value_with_order(1, OrderUse::load, [&](const Ordering& ordering) {
    return load_cell(context, call.cell(), ordering, node.pos);
  });
}

Value lower_atomic_store(Context& context, const Node& node) {
  const AtomicCall call(context, node);
  const Expr value = call.is_on_flag() ? Expr::constant(0) : call.word(1);
  call.with_order(call.is_on_flag() ? 1 : 2, OrderUse::store, [&](MemoryOrder order) {
    store_cell(context, call.cell(), value, {order, OrderSource::chosen}, node.pos);
  });
  return {context.types.nothing()};
}

Value lower_atomic_init(Context& context, const Node& node) {
  const AtomicCall call(context, node);
  store_cell(context, call.cell(), call.word(1), {}, node.pos);
  return {context.types.nothing()};
}

Value lower_atomic_exchange(Context& context, const Node& node) {
  const AtomicCall call(context, node);
  const auto value = [&](const Expr& /*old*/) {
    return call.is_on_flag() ? Expr::constant(1) : call.word(1);
  };
  return call.value_with_order(call.is_on_flag() ? 1 : 2, OrderUse::update,
                               [&](const Ordering& ordering) {
                                 return update_cell(context, call.cell(), ordering, node, value);
                               });
}

/// As in C, a pointer moves by whole objects.
Value lower_atomic_fetch(Context& context, const Node& node) {
  const AtomicCall call(context, node);
  const char* mark = llvm::StringSwitch<const char*>(node.word.text)
                         .StartsWith("atomic_fetch_add", "+")
                         .StartsWith("atomic_fetch_sub", "-")
                         .StartsWith("atomic_fetch_or", "|")
                         .StartsWith("atomic_fetch_xor", "^")
                         .Default("&");
  const Cell cell = call.cell();
  const auto change = [&](const Expr& old) {
    return combine(context, {mark, node.pos}, {cell.type, old},
                   {context.types.number(), call.word(1)}, node[0], node[1])
        .expr;
  };
  return call.value_with_order(2, OrderUse::update, [&](const Ordering& ordering) {
    return update_cell(context, cell, ordering, node, change);
  });
}

/// The expected value is read before the one step, and on failure it is written after it.
Value lower_compare_exchange(Context& context, const Node& node) {
  CodeBuilder& code = context.code;
  const AtomicCall call(context, node);
  const Cell cell = call.cell();
  if (call[1].type->kind != Type::Kind::pointer || !dereference(call[1], node[1]).type->is_word())
    fail(node[1].pos, "expected the address of the expected value, as in '&old'");
  const Place place = dereference(call[1], node[1]);
  const Node& spelt = node[1].is(Node::Kind::unary, "&") ? node[1][0] : node[1];
  const Expr expected = read(context, place, spelt).expr;
  const LocalId succeeded = code.temporary();
  const auto swap = [&](const Ordering& ordering) {
    code.emit(command::BeginAtomic{}, node.pos, spelling(node.text));
    const Expr old = load_whole(context, cell, ordering, node.pos);
    Exits failed = code.branch(word_operation("==", old, expected), node.pos);
    if (node.word.text.starts_with("atomic_compare_exchange_weak")) {
      const LocalId is_lucky = code.temporary();
      code.emit(command::Choose{is_lucky, Domain::boolean, /*may_be_spurious=*/true}, node.pos);
      append(failed, code.branch(Expr::local(is_lucky), node.pos));
    }
    store_cell(context, cell, call.word(2), ordering, node.pos);
    code.emit(command::EndAtomic{}, node.pos);
    code.assign(succeeded, Expr::constant(1), node.pos);
    Exits swapped = code.take();
    code.join(std::move(failed));
    code.emit(command::EndAtomic{}, node.pos);
    store(context, place, {place.type, old}, node, spelt);
    code.assign(succeeded, Expr::constant(0), node.pos);
    code.join(std::move(swapped));
  };
  call.with_order(3, OrderUse::update, [&](MemoryOrder success) {
    call.with_order(4, OrderUse::failure, [&](MemoryOrder failure) {
      swap({success, OrderSource::chosen, failure});
    });
  });
  return {context.types.number(), Expr::local(succeeded)};
}

/// A signal fence binds only a compiler, and a relaxed one nothing.
Value lower_fence(Context& context, const Node& node) {
  AtomicCall(context, node).with_order(0, OrderUse::fence, [&](MemoryOrder order) {
    if (order != MemoryOrder::relaxed && node.word.text == "atomic_thread_fence")
      context.code.emit(command::Fence{order}, node.pos, {}, OrderSource::chosen);
  });
  return {context.types.nothing()};
}

constexpr Primitive c11_functions[] = {
    {"atomic_load", 1, lower_atomic_load},
    {"atomic_load_explicit", 2, lower_atomic_load},
    {"atomic_store", 2, lower_atomic_store},
    {"atomic_store_explicit", 3, lower_atomic_store},
    {"atomic_exchange", 2, lower_atomic_exchange},
    {"atomic_exchange_explicit", 3, lower_atomic_exchange},
    {"atomic_fetch_add", 2, lower_atomic_fetch},
    {"atomic_fetch_add_explicit", 3, lower_atomic_fetch},
    {"atomic_fetch_sub", 2, lower_atomic_fetch},
    {"atomic_fetch_sub_explicit", 3, lower_atomic_fetch},
    {"atomic_fetch_or", 2, lower_atomic_fetch},
    {"atomic_fetch_or_explicit", 3, lower_atomic_fetch},
    {"atomic_fetch_xor", 2, lower_atomic_fetch},
    {"atomic_fetch_xor_explicit", 3, lower_atomic_fetch},
    {"atomic_fetch_and", 2, lower_atomic_fetch},
    {"atomic_fetch_and_explicit", 3, lower_atomic_fetch},
    {"atomic_compare_exchange_strong", 3, lower_compare_exchange},
    {"atomic_compare_exchange_strong_explicit", 5, lower_compare_exchange},
    {"atomic_compare_exchange_weak", 3, lower_compare_exchange},
    {"atomic_compare_exchange_weak_explicit", 5, lower_compare_exchange},
    {"atomic_flag_test_and_set", 1, lower_atomic_exchange},
    {"atomic_flag_test_and_set_explicit", 2, lower_atomic_exchange},
    {"atomic_flag_clear", 1, lower_atomic_store},
    {"atomic_flag_clear_explicit", 2, lower_atomic_store},
    {"atomic_init", 2, lower_atomic_init},
    {"atomic_thread_fence", 1, lower_fence},
    {"atomic_signal_fence", 1, lower_fence}};

} // namespace

std::span<const Primitive> atomic_functions() { return c11_functions; }

} // namespace handoff::language
