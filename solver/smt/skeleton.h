// The Boolean skeleton of a formula, in which each comparison is a proposition of its own.
//
// If the skeleton has no solution, then the formula has none. Z3's SAT solver decides it many times
// faster than its SMT solver decides the formula.
#pragma once

#include "solver/smt/assignment.h"
#include "solver/smt/solver.h"

#include <llvm/ADT/SmallVector.h>

namespace handoff::z3 {

class Skeleton {
public:
  explicit Skeleton(Session& session) : session_(session), context_(session.context) {}

  /// Makes the atoms of the condition known.
  void meet(Term condition);
  /// In the order in which they were met.
  std::span<const Term> atoms() const { return atoms_; }
  bool is_quantified() const { return is_quantified_; }

  /// A truth value for each atom such that all the conditions hold.
  std::optional<std::vector<Literal>> solve(std::span<const Term> conditions);

private:
  struct Entry {
    int uses = 0;
    std::array<Z3_ast, 2> by_truth{}; ///< Its negation, and itself.
  };
  using Parts = llvm::SmallVectorImpl<Z3_ast>;

  Z3_ast translate(Term condition, bool truth);
  Z3_ast connect(const Node& node);
  void gather(Node::Kind junction, Term condition, bool truth, Parts& parts);
  Z3_ast keep(Z3_ast made) { return kept_.emplace_back(context_.keep(made)); }
  Z3_ast proposition_for(Term atom);
  std::vector<Literal> literals_in(Z3_model model) const;

  Session& session_;
  Context& context_;
  TermMap<Entry> entries_; ///< Of all that was met, but for negations.
  /// Z3 numbers its expressions as they are freed, so that must happen in a fixed order.
  std::vector<Ast> kept_;
  std::vector<Term> atoms_;
  bool is_quantified_ = false;
};

} // namespace handoff::z3
