#include "solver/search/state/setup.h"

#include "models/ir/thread_identity.h"
#include "models/ir/walk.h"

namespace handoff::search {
namespace {

bool has_part_share(const Cases& cases) {
  return std::ranges::any_of(cases.cases, [](const Case& which) {
    return std::ranges::any_of(which.clauses, [](const Clause& clause) {
      return clause.kind == Clause::Kind::cell && !clause.share.is_whole();
    });
  });
}

bool transfers_part_shares(const std::vector<MethodCases>& methods) {
  return std::ranges::any_of(methods, [](const MethodCases& method) {
    return has_part_share(method.precondition) || has_part_share(method.postcondition);
  });
}

/// Whether this is a library on its own, all of whose cells are whole.
bool has_only_whole_cells(const Setup& setup) {
  const Problem& problem = setup.problem;
  return problem.offers != nullptr && problem.uses == nullptr && problem.frame_base == nullptr &&
         problem.extra_state == nullptr && !has_part_share(setup.subject.initially) &&
         !transfers_part_shares(setup.offers);
}

ActiveReductions activate(const Reductions& allowed, const Setup& setup) {
  ActiveReductions active;
  if (allowed.state_caching)
    active.caching = allowed.subsumption ? Caching::covered : Caching::equal;
  // A cycle is a way back to a state that has been seen.
  if (!allowed.state_caching && setup.problem.is_about_progress()) active.caching = Caching::equal;
  active.symmetry = allowed.symmetry && !mentions_tid(setup.problem);
  Problem without_subject = setup.problem;
  without_subject.subject = nullptr;
  active.scalarset = allowed.symmetry && allowed.scalarsets && allowed.rewriting &&
                     !active.symmetry && setup.problem.offers != nullptr &&
                     !mentions_tid(without_subject);
  active.dead_data = allowed.dead_data;
  active.dead_cells = allowed.dead_data && allowed.dead_cells;
  active.transactions = allowed.lipton;
  active.movers = allowed.lipton && allowed.movers;
  // Condition 4 of the frame rule is about the state at the very time of each transfer.
  active.joins_calls = allowed.lipton && setup.problem.frame_base == nullptr;
  // A share that comes in after another has gone out synchronises with that. Unlike a whole cell,
  // it could also have come first.
  if (setup.problem.memory_model != MemoryModel::sc &&
      (transfers_part_shares(setup.offers) || transfers_part_shares(setup.uses)))
    active.joins_calls = false;
  // A specification keeps the cells of a call until it returns. If they can be in the way of
  // another call or of `new`, it may produce a history with that return but not the one without.
  active.joins_returns = active.joins_calls && !setup.calls_need_checking;
  // A stale load races with the stores to a cell only until the cell goes.
  if (setup.problem.memory_model == MemoryModel::c11 && setup.subject.component.stale_reads &&
      transfers_memory(setup.offers))
    active.joins_returns = false;
  // A round tries each set of readers, which costs more than it saves once there are many.
  constexpr int most_lazy_threads = 5;
  const Bounds& bounds = setup.problem.bounds;
  const int threads = setup.problem.offers != nullptr ? std::min(bounds.threads, bounds.calls)
                                                      : int(setup.problem.subject->threads.size());
  active.lazy_reads = allowed.lazy_reads && active.joins_calls && threads <= most_lazy_threads;
  active.saturation = allowed.subsumption;
  // The check of a proof looks states up in the cache.
  active.witness = allowed.witness && allowed.state_caching && setup.specification;
  const bool may_imply_separation = allowed.rewriting && has_only_whole_cells(setup);
  active.heap_only_grows = may_imply_separation && setup.problem.subject->initially.body.is_emp() &&
                           !setup.transfers && !setup.subject.deletes;
  // A view has no other thread to wake.
  active.modular = allowed.modular && allowed.state_caching && active.dead_data &&
                   active.symmetry && may_imply_separation &&
                   !has_command<command::Sleepers>(*setup.problem.subject);
  active.race_freedom = allowed.race_freedom;
  active.views = allowed.views;
  // What a thread keeps for itself between calls would race with itself.
  active.fresh_threads = allowed.views && allowed.fresh_threads && !setup.problem.property &&
                         setup.problem.offers != nullptr && !mentions_tid(setup.problem);
  return active;
}

} // namespace

Setup::Setup(const Problem& question, const Reductions& allowed)
    : problem(question), terms(question.model->statics, allowed.rewriting),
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

  transfers = transfers_memory(offers) || transfers_memory(uses);
  calls_need_checking =
      specification && transfers_memory(offers) && (subject.deletes || specification->allocates);
  reductions = activate(allowed, *this);
}

} // namespace handoff::search
