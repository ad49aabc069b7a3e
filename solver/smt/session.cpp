#include "solver/smt/session.h"

#include <algorithm>
#include <string_view>

namespace handoff::z3 {

Session::Session(Terms& built_by, const Budget& budget, QueryDump* dump_to, Allowance* allowance)
    : terms(built_by), dump(dump_to), context(budget), translator(context), allowance_(allowance) {}

Z3_lbool Session::check(Z3_solver solver, std::span<const Z3_ast> assumptions,
                        std::uint64_t cost_of_step) {
  if (allowance_ != nullptr) {
    // Z3 takes a limit of 32 bits, and zero for none.
    const std::uint64_t steps = allowance_->left() / cost_of_step + 1;
    Z3_update_param_value(context, "rlimit", std::to_string(steps > INT32_MAX ? 0 : steps).c_str());
  }
  const auto start = Budget::Clock::now();
  Z3_lbool answer = Z3_L_UNDEF;
  context.run_watched([&] {
    answer = Z3_solver_check_assumptions(context, solver, unsigned(assumptions.size()),
                                         assumptions.data());
  });
  usage.seconds += seconds_since(start);
  if (allowance_ != nullptr) {
    // This throws if Z3 reached its limit, after which not even a clear answer is believed.
    const std::uint64_t paid =
        std::exchange(steps_paid_, std::max(steps_paid_, resource_count(solver)));
    allowance_->spend((steps_paid_ - paid) * cost_of_step);
  }
  return answer;
}

/// The steps that all solvers of the context have made.
std::uint64_t Session::resource_count(Z3_solver solver) const {
  const StatisticsHandle statistics = context.keep(Z3_solver_get_statistics(context, solver));
  for (unsigned i = 0; i < Z3_stats_size(context, statistics); ++i)
    if (std::string_view(Z3_stats_get_key(context, statistics, i)) == "rlimit count")
      return Z3_stats_is_uint(context, statistics, i)
                 ? Z3_stats_get_uint_value(context, statistics, i)
                 : std::uint64_t(Z3_stats_get_double_value(context, statistics, i));
  return 0;
}

void give_up(const Context& context, Z3_solver solver) {
  throw Undecided(UnknownReason::solver,
                  std::string("Z3 gave up: ") + Z3_solver_get_reason_unknown(context, solver));
}

} // namespace handoff::z3
