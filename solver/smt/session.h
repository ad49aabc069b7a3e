// What the solvers of one Smt share, and the one place where Z3 is asked and its work counted.
#pragma once

#include "solver/smt/smt.h"
#include "solver/smt/translator.h"

namespace handoff::z3 {

class Session {
public:
  Session(Terms& built_by, const Budget& budget, QueryDump* dump_to, Allowance* allowance);

  /// Each step of Z3's resource count takes `cost_of_step` from the allowance.
  Z3_lbool check(Z3_solver solver, std::span<const Z3_ast> assumptions, std::uint64_t cost_of_step);
  bool has_allowance() const { return allowance_ != nullptr; }
  void spend(std::uint64_t units) {
    if (allowance_ != nullptr) allowance_->spend(units);
  }

  Terms& terms;
  QueryDump* dump;
  Context context;
  Translator translator;
  SolverUsage usage;
  /// All skeletons use these in turn, since they are slow to make.
  SolverHandle sat_solver;
  SolverHandle small_solver;
  std::vector<Ast> propositions;

private:
  std::uint64_t resource_count(Z3_solver solver) const;

  Allowance* allowance_;
  std::uint64_t steps_paid_ = 0;
};

/// Throws Undecided with the reason why the solver had no answer.
[[noreturn]] void give_up(const Context& context, Z3_solver solver);

} // namespace handoff::z3
