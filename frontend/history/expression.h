// Expressions in history files: C's, over numbers and names.
#pragma once

#include "frontend/history/lexer.h"
#include "models/ir/expr.h"

#include <functional>

namespace handoff {

/// What a name stands for, with or without a `&` before it.
using NameResolver = std::function<Expr(const HistoryLexer::Token& name, bool is_address)>;

/// The result is normalised.
Expr parse_history_expression(HistoryLexer& lexer, const NameResolver& resolve);

/// Expr::binary, which also gathers constant addends at the right and compares two such sums of
/// one base. Cells whose addresses are written `x + 2` and `(x + 3) - 1` thus get equal Exprs.
Expr normalised(Op op, Expr left, Expr right);

/// Some total order on the structure of expressions.
struct ExprOrder {
  bool operator()(const Expr& left, const Expr& right) const;
};

} // namespace handoff
