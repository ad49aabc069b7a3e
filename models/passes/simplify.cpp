// Expressions without the extensions and negations that C's narrow types put into them.
#include "models/passes/simplify.h"

#include "models/ir/arithmetic.h"
#include "models/passes/control_flow.h"

#include <bit>
#include <utility>

namespace handoff {
namespace {

bool is_extension(const Expr& expr) { return expr.is(Op::sign_extend) || expr.is(Op::zero_extend); }

/// An expression with the same low bits.
Expr low_bits_of(Expr expr, Word bits) {
  if (is_extension(expr) && expr.operands[1].value >= bits)
    return low_bits_of(std::move(expr.operands[0]), bits);
  if (expr.is(Op::add) || expr.is(Op::sub) || expr.is(Op::mul))
    for (Expr& operand : expr.operands) operand = low_bits_of(std::move(operand), bits);
  return expr;
}

} // namespace

Simplifier::Simplifier(const Routine& routine) : locals_(routine.locals.size(), {1, 0}) {
  for (LocalId local = 0; local < routine.parameters; ++local)
    locals_[local] = width(routine.locals[local].domain);
  for (bool has_grown = true; std::exchange(has_grown, false);)
    for (const Instruction& instruction : routine.code)
      if (const LocalId target = target_of(instruction.command); target >= 0) {
        const Width needed = widest(locals_[target], width(instruction.command));
        has_grown |= std::exchange(locals_[target], needed) != needed;
      }
}

Simplifier::Width Simplifier::width(Domain domain) {
  const int bits = width_of(domain);
  return is_signed(domain) ? Width{bits} : Width{std::min(bits + 1, 64), bits};
}

Simplifier::Width Simplifier::widest(Width first, Width second) {
  return {std::max(first.as_signed, second.as_signed),
          std::max(first.as_unsigned, second.as_unsigned)};
}

Simplifier::Width Simplifier::width(const Command& command) const {
  if (const auto* assign = std::get_if<command::Assign>(&command)) return width(assign->value);
  if (const auto* choose = std::get_if<command::Choose>(&command)) return width(choose->domain);
  return {};
}

Simplifier::Width Simplifier::width(const Expr& expr) const {
  const auto operand = [&](int index) { return width(expr.operands[index]); };
  const auto without_sign = [](int bits) { return Width{std::min(bits + 1, 64), bits}; };
  if (expr.is_constant())
    return {int(std::bit_width(std::uint64_t(expr.value < 0 ? ~expr.value : expr.value))) + 1,
            int(std::bit_width(std::uint64_t(expr.value)))};
  if (expr.kind == Expr::Kind::local) return locals_[expr.value];
  if (expr.kind == Expr::Kind::select) return widest(operand(1), operand(2));
  if (expr.kind != Expr::Kind::binary) return {};
  switch (expr.op) {
  case Op::equal:
  case Op::less:
  case Op::uless: return without_sign(1);
  case Op::sign_extend:
  case Op::zero_extend: {
    const auto bits = int(expr.operands[1].value);
    const Width inner = operand(0);
    if (expr.op == Op::sign_extend) return inner.as_signed <= bits ? inner : Width{bits};
    return without_sign(std::min(bits, inner.as_unsigned));
  }
  case Op::bit_and: return without_sign(std::min(operand(0).as_unsigned, operand(1).as_unsigned));
  case Op::bit_or:
  case Op::bit_xor: return widest(operand(0), operand(1));
  case Op::lshr: return without_sign(operand(0).as_unsigned);
  default: return {};
  }
}

bool Simplifier::fits(const Expr& value, Op extension, Word bits) const {
  const Width needed = width(value);
  return (extension == Op::sign_extend ? needed.as_signed : needed.as_unsigned) <= bits;
}

Expr Simplifier::extension(Op op, Expr value, Word bits) const {
  if (fits(value, op, bits)) return value;
  value = low_bits_of(std::move(value), bits);
  return fits(value, op, bits) ? value : Expr::binary(op, std::move(value), Expr::constant(bits));
}

Expr Simplifier::equality(Expr left, Expr right) const {
  // !!b is b, and b == 1 is b.
  if (right == Expr::constant(0) && is_negation(left) && is_boolean(left.operands[0]))
    return left.operands[0];
  if (right == Expr::constant(1) && is_boolean(left)) return left;
  // Two values are equal with their signs extended just if they are with zeros.
  if (left.is(Op::sign_extend)) {
    const Word bits = left.operands[1].value;
    if (fits(left.operands[0], Op::zero_extend, bits) && fits(right, Op::sign_extend, bits))
      return Expr::binary(Op::equal, left.operands[0], extension(Op::zero_extend, right, bits));
  }
  return Expr::binary(Op::equal, std::move(left), std::move(right));
}

Expr Simplifier::rewrite(Op op, Expr left, Expr right) const {
  if (op == Op::equal) return equality(std::move(left), std::move(right));
  if (!right.is_constant()) return Expr::binary(op, std::move(left), std::move(right));
  if (op == Op::sign_extend || op == Op::zero_extend)
    return extension(op, std::move(left), right.value);
  if (op == Op::bit_xor && right.value == 1 && is_boolean(left))
    return equality(std::move(left), Expr::constant(0));
  if (op == Op::bit_or && right.value == 0) return left;
  if (op == Op::add) return sum(std::move(left), std::move(right));
  return Expr::binary(op, std::move(left), std::move(right));
}

Expr Simplifier::simplify(Expr expr) const {
  std::vector<Expr>& operands = expr.operands;
  for (Expr& operand : operands) operand = simplify(std::move(operand));
  if (expr.kind == Expr::Kind::select)
    return Expr::select(std::move(operands[0]), std::move(operands[1]), std::move(operands[2]));
  if (expr.kind != Expr::Kind::binary) return expr;
  return rewrite(expr.op, std::move(operands[0]), std::move(operands[1]));
}

} // namespace handoff
