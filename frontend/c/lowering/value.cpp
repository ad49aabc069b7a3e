// A word at run time, with what is known of it while lowering.
#include "frontend/c/lowering/value.h"

#include <numeric>
#include <tuple>

namespace handoff::c {
namespace {

/// Offsets and strides beyond this say nothing about a layout, and could overflow.
constexpr Word max_known_offset = Word{1} << 31;

bool is_modest(Word value) { return -max_known_offset < value && value < max_known_offset; }

Value displaced(Value pointer, Word bytes) {
  Expr& sum = pointer.expr;
  if (sum.is(Op::add) && sum.operands[1].is_constant())
    sum = Expr::binary(Op::add, sum.operands[0],
                       Expr::constant(apply(Op::add, sum.operands[1].value, bytes)));
  else
    sum = Expr::binary(Op::add, sum, Expr::constant(bytes));
  if (!is_modest(bytes)) return {sum, pointer.variable};
  pointer.read_as = Domain::any;
  if (pointer.view) pointer.view.offset += bytes;
  pointer.spelling.view.offset += bytes;
  pointer.multiple = std::gcd(pointer.multiple, bytes);
  return pointer;
}

bool is_surely_address(const Value& value) { return value.variable >= 0 || value.object(); }

/// Comparisons and differences of two addresses, or of an address and null.
std::optional<Value> relate(Op op, const Value& left, const Value& right) {
  if (op == Op::equal &&
      ((is_surely_address(left) && right.is_constant() && right.expr.value == 0) ||
       (is_surely_address(right) && left.is_constant() && left.expr.value == 0)))
    return Value::of(0);
  if (op != Op::equal && op != Op::uless && op != Op::sub) return std::nullopt;
  if (left.variable >= 0 && left.variable == right.variable)
    return Value::of(apply(op, left.expr.value, right.expr.value));
  const auto first = left.object();
  const auto second = right.object();
  if (first && second && first->first == second->first && op != Op::uless)
    return Value::of(apply(op, first->second, second->second));
  return std::nullopt;
}

bool has_type(const Types& types, const Value& value) {
  return value.view && !types.is_untyped(value.view.type);
}

void index_by(const Types& types, const Value& pointer, const Value& index, Value& result) {
  result.view = types.indexed(pointer.view, index.multiple);
  const bool is_named = index.spelling.view.offset == 0 && !index.spelling.is_object;
  result.spelling =
      spell_indexed(types, pointer.spelling, index.multiple, is_named ? index.spelling.text : "");
}

/// What an operation with a constant keeps: tags do not move a pointer, nor extensions an index.
void keep_knowledge(Op op, const Value& left, Word constant, Value& result) {
  const bool is_tag = op == Op::bit_or || op == Op::bit_xor || (op == Op::bit_and && constant != 0);
  if (is_tag) result.view = left.view;
  if (op == Op::sign_extend || op == Op::zero_extend) {
    result.multiple = left.multiple;
    result.spelling = left.spelling;
  }
  const Word factor = op == Op::shl ? apply(op, 1, constant) : op == Op::mul ? constant : 0;
  if (factor > 0 && is_modest(factor) && is_modest(factor * left.multiple)) {
    result.multiple = factor * left.multiple;
    result.spelling = left.spelling;
  }
}

bool are_like_scalars(const Types& types, const View& first, const View& second) {
  const CType& one = types[first.type];
  const CType& other = types[second.type];
  return (one.kind == CType::Kind::scalar || one.kind == CType::Kind::pointer) &&
         first.offset == 0 && second.offset == 0 &&
         std::tie(one.kind, one.size, one.element, one.domain) ==
             std::tie(other.kind, other.size, other.element, other.domain);
}

/// The largest object that both are in the same place of.
View join_views(const Types& types, const View& first, const View& second) {
  if (!first || !second) return {};
  if (first.type == second.type)
    if (const View both =
            types.indexed(first, std::gcd(first.offset - second.offset, second.stride)))
      return both;
  const std::vector<View> around_first = types.enclosing(first);
  const std::vector<View> around_second = types.enclosing(second);
  const auto common = std::find_first_of(around_first.begin(), around_first.end(),
                                         around_second.begin(), around_second.end());
  if (common != around_first.end()) return *common;
  return are_like_scalars(types, around_first.back(), around_second.back()) ? around_first.back()
                                                                            : View{};
}

} // namespace

std::optional<std::pair<int, Word>> Value::object() const {
  if (expr.kind == Expr::Kind::address) return {{int(expr.value), 0}};
  if (expr.is(Op::add) && expr.operands[0].kind == Expr::Kind::address &&
      expr.operands[1].is_constant())
    return {{int(expr.operands[0].value), expr.operands[1].value}};
  return std::nullopt;
}

bool Value::is_fixed() const { return expr.is_constant() || object(); }

Value Value::held_in(LocalId local) const {
  Value held = *this;
  if (!is_fixed()) held.expr = Expr::local(local);
  return held;
}

std::optional<Value> combine(const Types& types, Op op, const Value& left, const Value& right) {
  if (left.is_constant() && right.is_constant())
    return Value::of(apply(op, left.expr.value, right.expr.value));
  if (commutes(op) && left.is_constant()) return combine(types, op, right, left);
  if ((op == Op::add || op == Op::sub) && right.is_constant())
    return displaced(left, apply(op, 0, right.expr.value));
  if (auto related = relate(op, left, right)) return related;
  if (left.variable >= 0 || right.variable >= 0) return std::nullopt;

  Value result{Expr::binary(op, left.expr, right.expr)};
  if (right.is_constant()) {
    keep_knowledge(op, left, right.expr.value, result);
  } else if (op == Op::add || (op == Op::sub && !has_type(types, right))) {
    const bool is_swapped = op == Op::add && has_type(types, right) && !has_type(types, left);
    index_by(types, is_swapped ? right : left, is_swapped ? left : right, result);
    result.multiple = std::gcd(left.multiple, right.multiple);
  } else if (op == Op::bit_or && has_type(types, left) != has_type(types, right)) {
    result.view = has_type(types, left) ? left.view : right.view;
  }
  return result;
}

Value join(const Types& types, const Value& first, const Value& second, LocalId local) {
  const bool is_same = first.variable == second.variable && first.expr == second.expr;
  if (first.variable >= 0 || second.variable >= 0)
    return {.expr = is_same ? first.expr : Expr(),
            .variable = first.variable >= 0 ? first.variable : second.variable,
            .is_certain = is_same && first.is_certain && second.is_certain};
  Value joined{is_same ? first.expr : Expr::local(local)};
  joined.view = first.is_constant()    ? second.view
                : second.is_constant() ? first.view
                                       : join_views(types, first.view, second.view);
  const auto multiple = [](const Value& value) {
    return value.is_constant() && is_modest(value.expr.value) ? value.expr.value : value.multiple;
  };
  if (!joined.is_constant()) joined.multiple = std::gcd(multiple(first), multiple(second));
  if (first.spelling == second.spelling) joined.spelling = first.spelling;
  return joined;
}

} // namespace handoff::c
