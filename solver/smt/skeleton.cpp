#include "solver/smt/skeleton.h"

#include "encoding/term_shape.h"

namespace handoff::z3 {
namespace {

/// In the units of an Allowance: of handing Z3 one connective, of starting its SAT solver, and of
/// one step of that.
constexpr std::uint64_t cost_of_connective = 1500;
constexpr std::uint64_t cost_of_sat_start = 600'000;
constexpr std::uint64_t cost_of_sat_step = 60;

/// With fewer connectives, Z3's SMT solver has an answer before its SAT solver has started.
constexpr std::size_t fewest_for_sat_solver = 120;

SolverHandle make_skeleton_solver(const Context& context, bool is_small) {
  const ParamsHandle params = context.keep(Z3_mk_params(context));
  const auto name = [&](const char* text) { return Z3_mk_string_symbol(context, text); };
  Z3_params_set_bool(context, params, name("ctrl_c"), false);
  SolverHandle solver;
  if (is_small) {
    solver = context.keep(Z3_mk_simple_solver(context));
    Z3_params_set_bool(context, params, name("auto_config"), false);
    Z3_params_set_uint(context, params, name("relevancy"), 0);
  } else {
    // The bare tactic rewrites nothing first, and this simplifies the clauses only after many
    // conflicts. Either would take longer than most skeletons take to solve.
    constexpr unsigned conflicts_before_simplifying = 5000;
    const TacticHandle tactic = context.keep(Z3_mk_tactic(context, "sat"));
    solver = context.keep(Z3_mk_solver_from_tactic(context, tactic));
    Z3_params_set_uint(context, params, name("burst_search"), 0);
    Z3_params_set_uint(context, params, name("simplify.delay"), conflicts_before_simplifying);
  }
  Z3_solver_set_params(context, solver, params);
  context.check_error();
  return solver;
}

} // namespace

void Skeleton::meet(Term condition) {
  const Node& node = condition.node();
  if (node.kind == Node::Kind::negation) return meet(node.operands[0]);
  Entry& entry = entries_[condition];
  if (entry.uses++ > 0) return;
  if (is_connective(node))
    for (const Term part : node.operands) meet(part);
  else
    entry.by_truth[1] =
        node.kind == Node::Kind::constant ? keep(connect(node)) : proposition_for(condition);
}

/// The condition must have been met, so entries do not move.
Z3_ast Skeleton::translate(Term condition, bool truth) {
  const Node& node = condition.node();
  if (node.kind == Node::Kind::negation) return translate(node.operands[0], !truth);
  auto& [negation, itself] = entries_.find(condition)->second.by_truth;
  if (itself == nullptr) itself = keep(connect(node));
  if (!truth && negation == nullptr) negation = keep(Z3_mk_not(context_, itself));
  return truth ? itself : negation;
}

Z3_ast Skeleton::connect(const Node& node) {
  const bool is_junction =
      node.kind == Node::Kind::conjunction || node.kind == Node::Kind::disjunction;
  llvm::SmallVector<Z3_ast, 16> parts;
  for (const Term part : node.operands)
    if (is_junction)
      gather(node.kind, part, true, parts);
    else
      parts.push_back(translate(part, true));
  const auto count = unsigned(parts.size());
  session_.spend(cost_of_connective);
  switch (node.kind) {
  case Node::Kind::constant: return node.value != 0 ? Z3_mk_true(context_) : Z3_mk_false(context_);
  case Node::Kind::conjunction: return Z3_mk_and(context_, count, parts.data());
  case Node::Kind::disjunction: return Z3_mk_or(context_, count, parts.data());
  case Node::Kind::ite: return Z3_mk_ite(context_, parts[0], parts[1], parts[2]);
  default: return Z3_mk_eq(context_, parts[0], parts[1]);
  }
}

/// Z3 makes a variable for each junction, so one that is used once merges into one of its kind.
void Skeleton::gather(Node::Kind junction, Term condition, bool truth, Parts& parts) {
  const Node& node = condition.node();
  if (node.kind == Node::Kind::negation) return gather(junction, node.operands[0], !truth, parts);
  const bool merges =
      (node.kind == Node::Kind::conjunction || node.kind == Node::Kind::disjunction) &&
      (node.kind == junction) == truth && entries_.find(condition)->second.uses == 1;
  if (!merges) return parts.push_back(translate(condition, truth));
  for (const Term part : node.operands) gather(junction, part, truth, parts);
}

Z3_ast Skeleton::proposition_for(Term atom) {
  is_quantified_ |= is_node_of(atom, Node::Kind::exists);
  std::vector<Ast>& pool = session_.propositions;
  if (pool.size() == atoms_.size())
    pool.push_back(context_.keep(Z3_mk_const(context_, Z3_mk_int_symbol(context_, int(pool.size())),
                                             Z3_mk_bool_sort(context_))));
  atoms_.push_back(atom);
  return pool[atoms_.size() - 1];
}

std::optional<std::vector<Literal>> Skeleton::solve(std::span<const Term> conditions) {
  for (const Term condition : conditions) meet(condition);
  std::vector<Z3_ast> assertions;
  for (const Term condition : conditions) assertions.push_back(translate(condition, true));
  const bool is_small = kept_.size() < fewest_for_sat_solver;
  SolverHandle& solver = is_small ? session_.small_solver : session_.sat_solver;
  if (solver == nullptr) solver = make_skeleton_solver(context_, is_small);
  if (!is_small) session_.spend(cost_of_sat_start);
  Z3_solver_push(context_, solver);
  for (Z3_ast assertion : assertions) {
    Z3_solver_assert(context_, solver, assertion);
    context_.check_error();
  }
  const Z3_lbool answer = session_.check(solver, {}, cost_of_sat_step);
  if (answer == Z3_L_UNDEF) give_up(context_, solver);
  std::optional<std::vector<Literal>> literals;
  if (answer == Z3_L_TRUE)
    literals = literals_in(context_.keep(Z3_solver_get_model(context_, solver)));
  Z3_solver_pop(context_, solver, 1);
  context_.check_error();
  return literals;
}

std::vector<Literal> Skeleton::literals_in(Z3_model model) const {
  std::vector<Literal> literals;
  for (std::size_t i = 0; i < atoms_.size(); ++i) {
    Z3_app proposition = Z3_to_app(context_, session_.propositions[i]);
    Z3_ast value =
        Z3_model_get_const_interp(context_, model, Z3_get_app_decl(context_, proposition));
    literals.push_back(
        {atoms_[i], value != nullptr && Z3_get_bool_value(context_, value) == Z3_L_TRUE});
  }
  return literals;
}

} // namespace handoff::z3
