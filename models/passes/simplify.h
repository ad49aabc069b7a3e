// Expressions without the extensions and negations that C's narrow types put into them.
#pragma once

#include "models/ir/routine.h"

namespace handoff {

class Simplifier {
public:
  /// Works out how many bits each of the routine's locals needs.
  explicit Simplifier(const Routine& routine);

  /// An expression with the same value.
  Expr simplify(Expr expr) const;
  bool is_boolean(const Expr& expr) const { return width(expr).as_unsigned <= 1; }

private:
  /// How many low bits always determine a value, with and without a sign.
  struct Width {
    int as_signed = 64;
    int as_unsigned = 64;
    bool operator==(const Width&) const = default;
  };

  static Width width(Domain domain);
  static Width widest(Width first, Width second);
  Width width(const Expr& expr) const;
  Width width(const Command& command) const;
  bool fits(const Expr& value, Op extension, Word bits) const;
  Expr extension(Op op, Expr value, Word bits) const;
  Expr equality(Expr left, Expr right) const;
  Expr rewrite(Op op, Expr left, Expr right) const;

  std::vector<Width> locals_;
};

} // namespace handoff
