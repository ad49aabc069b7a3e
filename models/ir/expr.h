// Expressions of the core form. They read no memory, choose nothing and cannot fault.
#pragma once

#include "models/theory/word.h"

#include <vector>

namespace handoff {

/// Index of a routine's local, or of a slot of an assertion.
using LocalId = int;
/// Index into Model::statics.
using StaticId = int;

struct Expr {
  enum class Kind : std::uint8_t { constant, local, tid, address, binary, select };

  Kind kind = Kind::constant;
  Op op = Op::add;
  Word value = 0; ///< The constant, LocalId or StaticId.
  std::vector<Expr> operands;

  static Expr constant(Word value) { return {.value = value}; }
  static Expr local(LocalId local) { return {.kind = Kind::local, .value = local}; }
  static Expr tid() { return {.kind = Kind::tid}; }
  static Expr address(StaticId object) { return {.kind = Kind::address, .value = object}; }
  /// Folds constants, and adding zero.
  static Expr binary(Op op, Expr left, Expr right);
  /// `condition != 0 ? then : otherwise`.
  static Expr select(Expr condition, Expr then, Expr otherwise);
  static Expr logical_not(Expr operand);
  static Expr lies_in(Domain domain, const Expr& value);

  bool is_constant() const { return kind == Kind::constant; }
  bool is(Op wanted) const { return kind == Kind::binary && op == wanted; }
  bool operator==(const Expr&) const = default;
};

/// Calls `visit` on `expr` and everything below it, operands first. E is Expr or const Expr.
template <class E, class Visit>
void for_each_node(E& expr, const Visit& visit) {
  for (auto& operand : expr.operands) for_each_node(operand, visit);
  visit(expr);
}

} // namespace handoff
