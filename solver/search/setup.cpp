#include "solver/search/setup.h"

namespace handoff::search {
namespace {

template <class Source>
bool has_tid_node(const Source& source) {
  bool found = false;
  for_each_expr_node(source,
                     [&](const Expr& node) { found = found || node.kind == Expr::Kind::tid; });
  return found;
}

bool has_cell(const Cases& cases) {
  return std::ranges::any_of(cases.cases, [](const Case& which) {
    return std::ranges::count(which.clauses, Clause::Kind::cell, &Clause::kind) > 0;
  });
}

} // namespace

bool mentions_tid(const Program& program) { return has_tid_node(program); }

bool mentions_tid(const std::vector<MethodCases>& methods) { return has_tid_node(methods); }

Setup::Setup(const Problem& question, const Reductions& allowed)
    : problem(question), reductions(allowed), terms(question.model->statics, allowed.rewriting),
      subject(*question.model, *question.subject, question.offers,
              question.bounds.predicate_depth()) {
  const Model& model = *problem.model;
  const int depth = problem.bounds.predicate_depth();
  if (problem.specification != nullptr)
    specification.emplace(model, *problem.specification, problem.offers, depth);
  offers = unfold_contract(model, problem.offers, depth);
  uses = unfold_contract(model, problem.uses, depth);
  frame_base = unfold_contract(model, problem.frame_base, depth);
  const ClosedAssertion extra = problem.extra_state ? *problem.extra_state : ClosedAssertion{};
  extra_state = unfold(model, extra.body, extra.slots, depth);

  is_symmetric = reductions.symmetry && !mentions_tid(subject) && !mentions_tid(offers) &&
                 !mentions_tid(uses) && !mentions_tid(frame_base) &&
                 !(specification && mentions_tid(*specification));
  transfers_memory = std::ranges::any_of(offers, [](const MethodCases& method) {
    return has_cell(method.precondition) || has_cell(method.postcondition);
  });
  calls_need_explaining =
      specification && transfers_memory && (subject.deletes || specification->allocates);
}

} // namespace handoff::search
