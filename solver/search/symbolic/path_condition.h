// The path condition of a symbolic state, in forms that seldom need the solver.
#pragma once

#include "encoding/term_shape.h"

#include <llvm/ADT/SmallVector.h>

namespace handoff::search {

using TermList = llvm::SmallVector<Term, 4>;
using Cells = llvm::SmallVector<CellTerm, 0>;

/// `variable` is not `other + d` for any d from `low` to `high`. `other` is a variable, a static
/// address or zero.
struct Disequality {
  Term variable;
  Term other;
  Word low;
  Word high;

  friend bool operator==(const Disequality&, const Disequality&) = default;
};

/// The difference of the two is a multiple of this power of two, by their domains.
Word grain_of(const Disequality& disequality);
/// Those of its distances that the domains do not rule out anyway, in ascending order.
llvm::SmallVector<Word> distances_of(const Disequality& disequality);

/// `variable + d` is a transferable address for every d from `low` to `high`.
struct ValidRange {
  Term variable;
  Word low;
  Word high;

  friend bool operator==(const ValidRange&, const ValidRange&) = default;
};

struct Binding {
  Term variable;
  Term value; ///< Mentions no bound variable.

  friend bool operator==(const Binding&, const Binding&) = default;
};

/// Always satisfiable. No disequality, range or literal mentions a bound variable.
struct PathCondition {
  llvm::SmallVector<Binding, 0> bindings;
  llvm::SmallVector<Disequality, 0> disequalities;
  llvm::SmallVector<ValidRange, 0> valid_ranges;
  llvm::SmallVector<Term, 0> literals; ///< Everything else: comparisons and their negations.
  std::uint32_t variables = 0;         ///< Numbers from here on are unused.

  Term resolve(Terms& terms, Term term) const {
    if (term.is_node()) return bindings.empty() ? term : resolve_node(terms, term);
    for (const Binding& binding : bindings)
      if (binding.variable == term.with_offset(0)) return terms.plus(binding.value, term.offset());
    return term;
  }

  /// Whether `term` is a variable, plus an offset, that has only disequalities and valid ranges to
  /// respect. Whatever the others are, such a variable has more values left than any path can rule
  /// out.
  bool is_free(Term term) const;
  bool has_disequality(Term variable, Term other, Word distance) const;
  const ValidRange* range_of(Term variable) const;
  /// Whether any disequality, range or literal mentions the variable.
  bool constrains(Term variable) const;

  /// Widens a disequality that it touches, since a new block adds one for each pair of cells.
  void add(const Disequality& point);
  /// Orients, sorts and merges, so that equal facts are equal lists.
  void normalise();
  std::vector<Term> as_conditions(Terms& terms) const;

  friend bool operator==(const PathCondition&, const PathCondition&) = default;

private:
  Term resolve_node(Terms& terms, Term node) const;
};

Term as_condition(Terms& terms, const Disequality& disequality);
Term as_condition(Terms& terms, const ValidRange& range);

inline bool is_leaf(Term term) { return !term.is_node() || term.node().operands.empty(); }

/// Whether a variable's domain is too large for a path to rule out all its values one by one.
inline bool has_many_values(Term variable) { return width_of(variable.domain()) >= 32; }

template <class Visit>
void for_each_variable(Term term, const Visit& visit) {
  if (term.is_variable()) return visit(term.with_offset(0));
  if (!term.is_node()) return;
  // Most are literals that compare two variables, or a variable and a constant.
  if (const Term atom = term.node().kind == Node::Kind::negation ? operand_of(term, 0) : term;
      is_node_of(atom, Node::Kind::operation) && is_leaf(operand_of(atom, 0)) &&
      is_leaf(operand_of(atom, 1))) {
    for (const Term operand : atom.node().operands)
      if (operand.is_variable()) visit(operand.with_offset(0));
    return;
  }
  for_each_leaf(term, [&](Term leaf) {
    if (leaf.is_variable()) visit(leaf);
  });
}

bool mentions(Term term, Term variable);

} // namespace handoff::search
