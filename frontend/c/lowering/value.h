// A word at run time, with what is known of it while lowering.
#pragma once

#include "frontend/c/lowering/spelling.h"

namespace handoff::c {

struct Value {
  Expr expr;
  /// The address of a variable that lives in locals has no word; `expr` is then the offset in it.
  int variable = -1;
  bool is_certain = true; ///< False if it is such an address on some paths only.
  View view;
  Word multiple = 1; ///< Of an index: the size by which it was scaled.
  Spelling spelling;
  /// The type of the scalar from which it was read. A copy to another of that type is exact.
  Domain read_as = Domain::any;

  static Value of(Word constant) { return {Expr::constant(constant)}; }
  bool is_constant() const { return variable < 0 && expr.is_constant(); }
  /// A constant, or an address plus a constant.
  bool is_fixed() const;
  /// The object in which a fixed address lies and the offset, or nothing.
  std::optional<std::pair<int, Word>> object() const;
  /// The same value, once it has been assigned to `local`.
  Value held_in(LocalId local) const;

  bool operator==(const Value&) const = default;
};

/// Nothing if it needs the address of a variable as a word.
std::optional<Value> combine(const Types& types, Op op, const Value& left, const Value& right);

/// What is known of `local` if it holds either value. Of two variables, it keeps the first.
Value join(const Types& types, const Value& first, const Value& second, LocalId local);

} // namespace handoff::c
