// One of Z3's solvers and its models, speaking in terms.
#pragma once

#include "solver/smt/session.h"

namespace handoff::z3 {

class Model : public Interpretation {
public:
  /// Finds room for the statics that are not among those `placed` by the model.
  Model(Session& session, ModelHandle handle, std::span<const StaticId> placed);

  Word value(Term term) const override;
  const std::vector<Word>& layout() const override { return layout_; }

private:
  Ast evaluate(Term term) const;

  Session& session_;
  ModelHandle handle_;
  std::vector<Word> layout_;
};

class Solver {
public:
  enum class Tuning : std::uint8_t {
    small_queries,
    quantifiers,
    ordered_clocks, ///< For the formulas that GrowingFormula describes.
  };

  Solver(Session& session, Tuning tuning);

  /// Also adds the layout of the statics that it mentions.
  void add(Term condition);
  void push();
  void pop();
  std::size_t depth() const { return scopes_.size(); }

  /// Whether all that was added can hold, together with `goal`.
  bool check(Term goal = Term::truth(true));
  /// Of the last check, which must have succeeded.
  Solution solution();
  /// Writes the query that check() would make, with an answer that was found in another way.
  void dump(Term goal, Z3_lbool answer) { dump(prepare(goal).ast, answer); }

private:
  struct Scope {
    std::size_t assertions = 0;
    std::size_t statics = 0;
    bool is_quantified = false;
  };

  SolverHandle configured(Z3_solver solver, Tuning tuning) const;
  Translation prepare(Term condition);
  const SolverHandle& incremental();
  void flush();
  Z3_lbool check_incrementally(const Ast& goal);
  bool is_solved(const Ast& goal) const;
  Z3_lbool check_afresh(const Ast& goal);
  void dump(const Ast& goal, Z3_lbool answer) const;

  Session& session_;
  Context& context_;
  Tuning tuning_;
  SolverHandle incremental_;
  SolverHandle answered_by_;
  std::vector<Ast> assertions_;
  std::size_t passed_on_ = 0; ///< How many of them incremental_ has.
  std::vector<StaticId> statics_;
  bool is_quantified_ = false;
  std::uint64_t unpaid_ = 0; ///< The cost of the circuits that the next check builds.
  std::vector<Scope> scopes_;
};

} // namespace handoff::z3
