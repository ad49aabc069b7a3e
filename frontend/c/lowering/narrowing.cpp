// What a branch shows of the variables that it tests.
#include "frontend/c/lowering/narrowing.h"

#include "frontend/c/analysis/operations.h"
#include "models/passes/control_flow.h"

namespace handoff::c {
namespace {

/// Those of `own` that are less than some of `other`, or if not `is_strict`, at most as large.
Range below(const Range& own, const Range& other, bool is_strict, bool is_unsigned) {
  if ((is_unsigned && other.low < 0) || (is_strict && other.high == INT64_MIN)) return own;
  return own.clamped(is_unsigned ? 0 : INT64_MIN, other.high - (is_strict ? 1 : 0));
}

Range above(const Range& own, const Range& other, bool is_strict, bool is_unsigned) {
  if ((is_unsigned && (own.low < 0 || other.low < 0)) || (is_strict && other.low == INT64_MAX))
    return own;
  return own.clamped(other.low + (is_strict ? 1 : 0), INT64_MAX);
}

class Narrowing {
public:
  Narrowing(MethodContext& context, Label first, const std::function<ValueSet(LocalId)>& values_of)
      : context_(context), code_(context.code.routine.code), first_(first), values_of_(values_of) {}

  Range range_of(const Expr& expr) const { return values(expr).range(); }

  /// Just before `at`, the low `bits` of the expression were those of a word in `range`.
  void narrow(const Expr& expr, const Range& range, Word bits, Label at) {
    if (range.is_empty()) return;
    if (expr.kind == Expr::Kind::local) return narrow_local(LocalId(expr.value), range, bits, at);
    if (expr.kind != Expr::Kind::binary) return;
    const Expr& left = expr.operands[0];
    const Expr& right = expr.operands[1];
    if (expr.op == Op::sign_extend || expr.op == Op::zero_extend)
      return narrow(left, range,
                    range_of(expr) == range_of(left) ? bits : std::min(bits, right.value), at);
    if (!range.is_constant() || range_of(expr) != Range::between(0, 1)) return;
    const bool holds = (range.low & 1) != 0;
    if (expr.op == Op::bit_xor && right == Expr::constant(1))
      narrow(left, Range::of(holds ? 0 : 1), bits, at);
    if (expr.op == Op::equal) {
      narrow_equal(left, right, holds, at);
      narrow_equal(right, left, holds, at);
    }
    if (expr.op != Op::less && expr.op != Op::uless) return;
    const Expr& small = holds ? left : right;
    const Expr& large = holds ? right : left;
    narrow(small, below(range_of(small), range_of(large), holds, expr.op == Op::uless), 64, at);
    narrow(large, above(range_of(large), range_of(small), holds, expr.op == Op::uless), 64, at);
  }

private:
  ValueSet values(const Expr& expr) const {
    if (expr.is_constant()) return ValueSet::of(expr.value);
    if (expr.kind == Expr::Kind::local) return values_of_(LocalId(expr.value));
    if (expr.kind != Expr::Kind::binary) return {};
    return apply(context_.analysis.areas, expr.op, values(expr.operands[0]),
                 values(expr.operands[1]));
  }

  void narrow_equal(const Expr& own, const Expr& other, bool holds, Label at) {
    const Range others = range_of(other);
    if (holds) narrow(own, range_of(own).clamped(others.low, others.high), 64, at);
    if (!holds && others.is_constant()) narrow(own, range_of(own).without(others.low), 64, at);
  }

  void narrow_local(LocalId local, const Range& range, Word bits, Label at) {
    if (const int bytes = context_.variables.bytes_in(local); bytes > 0) {
      for (Label later = at; later < Label(code_.size()); ++later)
        if (target_of(code_[later].command) == local) return;
      if (Word{8} * bytes <= bits) context_.variables.narrow(local, range);
      return;
    }
    while (at-- > first_) {
      if (target_of(code_[at].command) != local) continue;
      const auto* assign = std::get_if<command::Assign>(&code_[at].command);
      if (assign != nullptr && range != values_of_(local).range())
        narrow(assign->value, range, bits, at);
      return;
    }
  }

  MethodContext& context_;
  const std::vector<Instruction>& code_;
  Label first_;
  const std::function<ValueSet(LocalId)>& values_of_;
};

} // namespace

void narrow_by(MethodContext& context, const Expr& condition, bool holds, Label first,
               const std::function<ValueSet(LocalId)>& values_of) {
  Narrowing narrowing(context, first, values_of);
  const Range all = narrowing.range_of(condition);
  narrowing.narrow(condition, holds ? all.without(0) : Range::of(0), 64,
                   Label(context.code.routine.code.size()));
}

} // namespace handoff::c
