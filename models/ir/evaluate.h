// The value of an expression on concrete words.
#pragma once

#include "models/ir/expr.h"

#include <span>

namespace handoff::interpreter {

/// What an expression can see.
struct Scope {
  std::span<const Word> locals;
  Word tid = 0;
  std::span<const Word> layout; ///< The address of each of Model::statics.
};

inline Word evaluate(const Expr& expr, const Scope& scope) {
  const auto operand = [&](int position) { return evaluate(expr.operands[position], scope); };
  switch (expr.kind) {
  case Expr::Kind::constant: return expr.value;
  case Expr::Kind::local: return scope.locals[expr.value];
  case Expr::Kind::tid: return scope.tid;
  case Expr::Kind::address: return scope.layout[expr.value];
  case Expr::Kind::binary: return apply(expr.op, operand(0), operand(1));
  case Expr::Kind::select: return operand(operand(0) != 0 ? 1 : 2);
  }
  __builtin_unreachable();
}

inline std::vector<Word> evaluate_all(const std::vector<Expr>& exprs, const Scope& scope) {
  std::vector<Word> values;
  values.reserve(exprs.size());
  for (const Expr& expr : exprs) values.push_back(evaluate(expr, scope));
  return values;
}

} // namespace handoff::interpreter
