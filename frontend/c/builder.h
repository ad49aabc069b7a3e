// Appends statements to a function, with short names for the expressions that they need.
#pragma once

#include "frontend/c/ir.h"

namespace handoff::c {

inline Expr number(Word value) { return Expr::constant(value); }
inline Expr binary(Op op, Expr left, Expr right) {
  return Expr::binary(op, std::move(left), std::move(right));
}
inline Expr binary(Op op, Expr left, Word right) {
  return binary(op, std::move(left), number(right));
}
inline Expr extend(Expr value, Word bits, bool is_signed) {
  if (bits >= 64) return value;
  return binary(is_signed ? Op::sign_extend : Op::zero_extend, std::move(value), bits);
}
inline Expr bit_of(Expr value, Word index) {
  return binary(Op::bit_and, index == 0 ? value : binary(Op::lshr, std::move(value), index), 1);
}
inline Expr differs(Expr left, Expr right) {
  return Expr::logical_not(binary(Op::equal, std::move(left), std::move(right)));
}
inline Expr is_set(Expr value) { return differs(std::move(value), number(0)); }
/// These two take and give 0 or 1.
inline Expr both(Expr left, Expr right) {
  if (right.is_constant()) std::swap(left, right);
  if (left.is_constant()) return left.value != 0 ? right : left;
  return binary(Op::bit_and, std::move(left), std::move(right));
}
inline Expr either(Expr left, Expr right) {
  if (right.is_constant()) std::swap(left, right);
  if (left.is_constant()) return left.value != 0 ? left : right;
  return binary(Op::bit_or, std::move(left), std::move(right));
}

class Builder {
public:
  explicit Builder(Function& function) : function_(function) {}

  Register add_register() { return function_.registers++; }
  /// As many as a value of this size needs.
  std::vector<Register> add_registers(int bytes) {
    if (bytes <= word_bytes) return {add_register()};
    return {add_register(), add_register()};
  }
  int add_block() {
    function_.blocks.emplace_back();
    return int(function_.blocks.size()) - 1;
  }

  void move_to(int block) {
    block_ = block;
    function_.blocks[block].rank = next_rank_++;
  }
  const SourcePos& pos() const { return pos_; }
  void set_pos(const SourcePos& pos) { pos_ = pos; }
  void add(Operation operation, Order order = {}) {
    std::visit(
        [&](auto& which) {
          if constexpr (requires { which.needs_alignment; })
            which.needs_alignment = needs_alignment;
        },
        operation);
    function_.blocks[block_].statements.push_back({std::move(operation), pos_, std::move(order)});
  }
  /// Of the atomic accesses that are added.
  bool needs_alignment = true;

  Expr compute(Expr value) {
    const Register target = add_register();
    add(operation::Compute{target, std::move(value)});
    return Expr::local(target);
  }
  /// With an order, this and `write` are atomic.
  Words read(Expr address, int bytes, const Order& order = {}) {
    const std::vector<Register> targets = add_registers(bytes);
    add(operation::Read{targets, std::move(address), bytes, order.success != MemoryOrder::plain},
        order);
    return words_of(targets);
  }
  void write(Expr address, Words values, int bytes, const Order& order = {}) {
    add(operation::Write{std::move(address), std::move(values), bytes,
                         order.success != MemoryOrder::plain},
        order);
  }
  Expr choose(Domain domain, std::string text = "nondet()") {
    const Register target = add_register();
    add(operation::Choose{target, domain, std::move(text)});
    return Expr::local(target);
  }
  /// Gives its address.
  Expr add_variable(TypeId type) {
    function_.variables.push_back({add_register(), type});
    return Expr::local(function_.variables.back().address);
  }
  void require(Expr condition, std::string failure) {
    add(operation::Require{std::move(condition), std::move(failure)});
  }
  void refuse(std::string cause) { add(operation::Refuse{std::move(cause)}); }
  void fail(std::string failure) { require(number(0), std::move(failure)); }

  /// An atomic update that writes `change(old value)`. Gives the old value.
  template <class Change>
  Words update(std::string name, Expr address, int bytes, const Order& order,
               const Change& change) {
    const std::vector<Register> old = add_registers(bytes);
    add(operation::Update{std::move(name), std::move(address), bytes, old, change(words_of(old))},
        order);
    return words_of(old);
  }
  /// Gives the old value, and then whether it succeeded.
  Words compare_and_swap(std::string name, Expr address, int bytes, Words expected, Words values,
                         const Order& order, operation::Update::Mismatch mismatch = {}) {
    const std::vector<Register> old = add_registers(bytes);
    const Register succeeded = add_register();
    add(operation::Update{std::move(name), std::move(address), bytes, old, std::move(values),
                          std::move(expected), mismatch, succeeded},
        order);
    Words result = words_of(old);
    result.push_back(Expr::local(succeeded));
    return result;
  }

  /// An update for the caller to fill in and then perform.
  operation::Update new_update(std::string name, Expr address, int bytes) {
    return {std::move(name), std::move(address), bytes, add_registers(bytes)};
  }
  /// Gives whether it wrote.
  Expr perform(operation::Update update, MemoryOrder order) {
    // A C library may get by with a load where the step fails or orders nothing.
    using Fences = command::BeginAtomic::Fences;
    if (update.fences != Fences::never)
      update.fences = order == MemoryOrder::relaxed ? Fences::never : Fences::if_it_stores;
    const Register succeeded = update.succeeded = add_register();
    add(std::move(update), {order});
    return Expr::local(succeeded);
  }

  /// Adds what `body` adds, to be run only if the condition is not zero.
  template <class Body>
  void when(Expr condition, const Body& body) {
    const int then = add_block();
    const int after = add_block();
    add(operation::Jump{{{std::move(condition), then}}, after});
    move_to(then);
    body();
    add(operation::Jump{{}, after});
    move_to(after);
  }

  static Words words_of(const std::vector<Register>& registers) {
    Words words;
    for (const Register each : registers) words.push_back(Expr::local(each));
    return words;
  }

private:
  Function& function_;
  int block_ = 0;
  int next_rank_ = 0;
  SourcePos pos_;
};

} // namespace handoff::c
