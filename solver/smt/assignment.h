// A solution that is built from the truth values of a formula's atoms, without Z3.
//
// It is only a candidate. Whoever builds one evaluates the formula in it before believing it.
#pragma once

#include "encoding/atoms.h"
#include "solver/smt/smt.h"

namespace handoff::z3 {

struct Literal {
  Term atom;
  bool is_true = false;
};

class Assignment : public Interpretation {
public:
  /// Words are equal where a literal says so, and otherwise apart. Clocks are as early as the
  /// literals allow.
  Assignment(Terms& terms, std::span<const Literal> literals);

  /// Whether each variable lies in its domain, and the condition, which has no quantifier, holds.
  bool satisfies(Term condition) const { return is_within_domains_ && value(condition) != 0; }

  Word value(Term term) const override;
  const std::vector<Word>& layout() const override { return layout_; }

private:
  void assign_words(Terms& terms, std::span<const Literal> literals);
  void sort_values(std::span<const std::pair<Term, Term>> ascents);
  void assign_clocks(std::span<const Literal> literals);
  Word compute(const Node& node) const;

  std::vector<Word> layout_;
  mutable TermMap<Word> values_; ///< Of the variables, and of each node that was asked about.
  bool is_within_domains_ = true;
};

} // namespace handoff::z3
