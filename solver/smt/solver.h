// One of Z3's solvers and its models, speaking in terms.
#pragma once

#include "solver/smt/smt.h"
#include "solver/smt/translator.h"

namespace handoff::z3 {

/// What the solvers of one Smt share.
class Session {
public:
  Session(Terms& built_by, const Budget& budget, QueryDump* dump_to)
      : terms(built_by), dump(dump_to), context(budget), translator(context) {}

  Terms& terms;
  QueryDump* dump;
  Context context;
  Translator translator;
  SolverUsage usage;
};

class Model {
public:
  /// Finds room for the statics that are not among those `placed` by the model.
  Model(Session& session, ModelHandle handle, std::span<const StaticId> placed);

  Word value(Term term) const;
  const std::vector<Word>& layout() const { return layout_; }

private:
  Ast evaluate(Term term) const;
  void place(StaticId object);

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

private:
  struct Scope {
    std::size_t assertions = 0;
    std::size_t statics = 0;
    bool is_quantified = false;
  };

  SolverHandle configured(Z3_solver solver, Tuning tuning) const;
  Translation prepare(Term condition);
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
  std::vector<Scope> scopes_;
};

} // namespace handoff::z3
