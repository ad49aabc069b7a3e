#include "solver/smt/solver.h"

namespace handoff::z3 {
namespace {

/// The value of `smt.arith.solver` for dense difference logic. The sparse solver gives up
/// beside bit-vectors.
constexpr unsigned difference_logic = 3;
/// Of one step of Z3's SMT solver, in the units of an Allowance.
constexpr std::uint64_t cost_of_smt_step = 300;

const char* status_of(Z3_lbool answer) {
  if (answer == Z3_L_UNDEF) return "unknown";
  return answer == Z3_L_TRUE ? "sat" : "unsat";
}

/// What Z3 takes to turn the node into gates, in the units of an Allowance. Its resource count
/// leaves that out.
std::uint64_t cost_of_circuit(const Node& node) {
  constexpr std::uint64_t gate = 5'000;
  constexpr std::uint64_t row_of_gates = 300'000;
  constexpr std::uint64_t multiplier = 20'000'000;
  constexpr std::uint64_t divider = 200'000'000;
  if (node.kind != Node::Kind::operation) return node.sort == Sort::word ? row_of_gates : gate;
  switch (node.op) {
  case Op::mul: return node.operands[1].value() ? row_of_gates : multiplier;
  case Op::div:
  case Op::rem:
  case Op::udiv:
  case Op::urem: return divider;
  case Op::equal: return gate;
  default: return row_of_gates;
  }
}

std::uint64_t cost_of_circuits(Term term, TermSet& seen) {
  if (!term.is_node() || !seen.insert(term).second) return 0;
  std::uint64_t cost = cost_of_circuit(term.node());
  for (const Term operand : term.node().operands) cost += cost_of_circuits(operand, seen);
  return cost;
}

} // namespace

Solver::Solver(Session& session, Tuning tuning)
    : session_(session), context_(session.context), tuning_(tuning) {}

const SolverHandle& Solver::incremental() {
  if (incremental_ == nullptr) incremental_ = configured(Z3_mk_simple_solver(context_), tuning_);
  return incremental_;
}

SolverHandle Solver::configured(Z3_solver solver, Tuning tuning) const {
  SolverHandle kept = context_.keep(solver);
  const ParamsHandle params = context_.keep(Z3_mk_params(context_));
  const auto name = [&](const char* text) { return Z3_mk_string_symbol(context_, text); };
  Z3_params_set_bool(context_, params, name("ctrl_c"), false);
  if (tuning != Tuning::quantifiers) {
    Z3_params_set_bool(context_, params, name("auto_config"), false);
    Z3_params_set_uint(context_, params, name("relevancy"), 0);
  }
  if (tuning == Tuning::ordered_clocks) {
    Z3_params_set_uint(context_, params, name("arith.solver"), difference_logic);
    Z3_params_set_bool(context_, params, name("bv.eq_axioms"), false);
  }
  Z3_solver_set_params(context_, kept, params);
  context_.check_error();
  return kept;
}

/// Translates a condition, and asserts the layout of any static that is new to this solver.
Translation Solver::prepare(Term condition) {
  session_.translator.trim();
  Translation translation = session_.translator.translate(condition);
  if (TermSet seen; session_.has_allowance()) unpaid_ += cost_of_circuits(condition, seen);
  if (!translation.mentions_statics) return translation;
  const std::size_t known = statics_.size();
  for_each_leaf(condition, [&](Term leaf) {
    if (leaf.is_address() && std::ranges::find(statics_, StaticId(leaf.index())) == statics_.end())
      statics_.push_back(StaticId(leaf.index()));
  });
  if (statics_.size() > known)
    assertions_.push_back(session_.translator.translate(session_.terms.layout(statics_)).ast);
  return translation;
}

void Solver::add(Term condition) {
  if (condition.is_true()) return;
  Translation translation = prepare(condition);
  is_quantified_ |= translation.is_quantified;
  assertions_.push_back(std::move(translation.ast));
}

/// Brings the incremental solver up to date. It never sees a quantifier.
void Solver::flush() {
  for (; !is_quantified_ && passed_on_ < assertions_.size(); ++passed_on_) {
    Z3_solver_assert(context_, incremental(), assertions_[passed_on_]);
    context_.check_error();
  }
}

void Solver::push() {
  flush();
  context_.run_watched([&] { Z3_solver_push(context_, incremental()); });
  scopes_.push_back({assertions_.size(), statics_.size(), is_quantified_});
}

void Solver::pop() {
  Z3_solver_pop(context_, incremental_, 1);
  context_.check_error();
  assertions_.resize(scopes_.back().assertions);
  passed_on_ = std::min(passed_on_, assertions_.size());
  statics_.resize(scopes_.back().statics);
  is_quantified_ = scopes_.back().is_quantified;
  scopes_.pop_back();
}

bool Solver::check(Term goal) {
  const Translation wanted = prepare(goal);
  session_.spend(std::exchange(unpaid_, 0));
  const Z3_lbool answer = is_quantified_ || wanted.is_quantified
                              ? check_afresh(wanted.ast)
                              : check_incrementally(goal.is_true() ? Ast() : wanted.ast);
  ++session_.usage.queries;
  if (session_.dump != nullptr) dump(wanted.ast, answer);
  if (answer == Z3_L_UNDEF) give_up(context_, answered_by_);
  return answer == Z3_L_TRUE;
}

Z3_lbool Solver::check_incrementally(const Ast& goal) {
  flush();
  answered_by_ = incremental();
  // Under an assumption, and unlike after a pop, what Z3 learns stays.
  Ast wanted;
  if (goal != nullptr) {
    wanted = context_.keep(Z3_mk_fresh_const(context_, "goal", Z3_mk_bool_sort(context_)));
    Z3_solver_assert(context_, incremental_, context_.keep(Z3_mk_implies(context_, wanted, goal)));
    context_.check_error();
  }
  Z3_ast assumption = wanted;
  const Z3_lbool answer = session_.check(
      incremental_, std::span(&assumption, assumption != nullptr ? 1 : 0), cost_of_smt_step);
  // Without its axioms of equality Z3 is much faster, and now and then offers a false solution.
  if (answer == Z3_L_TRUE && tuning_ == Tuning::ordered_clocks && !is_solved(goal))
    return check_afresh(goal != nullptr ? goal : context_.keep(Z3_mk_true(context_)));
  return answer;
}

/// Whether the incremental solver's model makes everything true.
bool Solver::is_solved(const Ast& goal) const {
  std::vector<Z3_ast> all(assertions_.begin(), assertions_.end());
  if (goal != nullptr) all.push_back(goal);
  if (all.empty()) return true;
  const Ast everything = context_.keep(Z3_mk_and(context_, unsigned(all.size()), all.data()));
  const ModelHandle model = context_.keep(Z3_solver_get_model(context_, incremental_));
  Z3_ast value = nullptr;
  const bool has_value = Z3_model_eval(context_, model, everything, true, &value);
  return has_value && Z3_get_bool_value(context_, context_.keep(value)) == Z3_L_TRUE;
}

/// Quantifiers need the tactics that a solver skips once it has been used incrementally.
Z3_lbool Solver::check_afresh(const Ast& goal) {
  answered_by_ = configured(Z3_mk_solver(context_), Tuning::quantifiers);
  std::vector<Z3_ast> all(assertions_.begin(), assertions_.end());
  all.push_back(goal);
  for (Z3_ast condition : all) {
    Z3_solver_assert(context_, answered_by_, condition);
    context_.check_error();
  }
  return session_.check(answered_by_, {}, cost_of_smt_step);
}

void Solver::dump(const Ast& goal, Z3_lbool answer) const {
  const std::vector<Z3_ast> assertions(assertions_.begin(), assertions_.end());
  const char* script =
      Z3_benchmark_to_smtlib_string(context_, "A query of Handoff", "ALL", status_of(answer), "",
                                    unsigned(assertions.size()), assertions.data(), goal);
  context_.check_error();
  session_.dump->write(script);
}

Solution Solver::solution() {
  ModelHandle model = context_.keep(Z3_solver_get_model(context_, answered_by_));
  return Solution(std::make_shared<Model>(session_, std::move(model), statics_));
}

} // namespace handoff::z3
