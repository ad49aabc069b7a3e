#include "solver/search/explore/concretize.h"

#include "solver/search/explore/journal.h"

namespace handoff::search {

Schedule concretize(const Setup& setup, const PassRules& rules, SolverCache& solver,
                    const Route& route) {
  Worker worker(setup, rules, solver);
  Journal journal(setup);
  for (const Turn turn : route)
    if (!journal.follow(worker, turn)) return journal.solve_or_fail(solver.smt());
  if (worker.judge) return worker.judge->explain(journal);
  if (!worker.histories) return journal.solve_or_fail(solver.smt());

  const CallRelation edges = worker.histories->narrow_to_refutation(journal.state());
  journal.note_path_condition();
  Schedule schedule = journal.solve_or_fail(solver.smt());
  journal.synchronise(schedule, edges);
  return schedule;
}

} // namespace handoff::search
