#include "models/ir/expr.h"

#include <utility>

namespace handoff {

Expr Expr::binary(Op op, Expr left, Expr right) {
  if (left.is_constant() && right.is_constant())
    return constant(apply(op, left.value, right.value));
  if ((op == Op::add || op == Op::sub) && right == constant(0)) return left;
  Expr result{.kind = Kind::binary, .op = op};
  result.operands.push_back(std::move(left));
  result.operands.push_back(std::move(right));
  return result;
}

Expr Expr::select(Expr condition, Expr then, Expr otherwise) {
  if (condition.is_constant()) return condition.value != 0 ? std::move(then) : std::move(otherwise);
  Expr result{.kind = Kind::select};
  result.operands.push_back(std::move(condition));
  result.operands.push_back(std::move(then));
  result.operands.push_back(std::move(otherwise));
  return result;
}

Expr Expr::logical_not(Expr operand) { return binary(Op::equal, std::move(operand), constant(0)); }

Expr Expr::lies_in(Domain domain, const Expr& value) {
  if (const Word alignment = alignment_of(domain); alignment > 1)
    return logical_not(binary(Op::bit_and, value, constant(alignment - 1)));
  if (domain == Domain::any) return constant(1);
  const Op extend = is_signed(domain) ? Op::sign_extend : Op::zero_extend;
  return binary(Op::equal, binary(extend, value, constant(width_of(domain))), value);
}

} // namespace handoff
