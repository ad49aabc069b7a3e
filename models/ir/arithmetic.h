// C's operators in terms of the core form's, folded so that `p + n - 1` is p and an offset.
#pragma once

#include "models/ir/expr.h"

#include <optional>
#include <string_view>

namespace handoff {

/// An expression as `base + offset`. The base of a constant is zero.
struct Displaced {
  Expr base;
  Word offset;
};

Displaced split_offset(Expr expr);

/// Of a binary operator of C: from 1 for `||`, and higher where it binds tighter. Otherwise zero.
int precedence_of(std::string_view mark);

/// Any binary operator of C that evaluates both operands.
Expr word_operation(std::string_view mark, Expr left, Expr right);
Expr sum(Expr left, Expr right);
Expr scaled(Expr expr, Word factor);
/// `to - from`, if it is the same for all values of the locals.
std::optional<Word> constant_distance(const Expr& from, const Expr& to);

/// 1 where `expr` is zero, and 0 elsewhere.
Expr negation(Expr expr);
/// 0 where `expr` is zero, and 1 elsewhere.
Expr truth(Expr expr);
/// Some expression that is zero just where `expr` is.
Expr as_test(Expr expr);
bool is_negation(const Expr& expr);
Expr both(Expr left, Expr right);
Expr either(Expr left, Expr right);

Word node_count(const Expr& expr);

} // namespace handoff
