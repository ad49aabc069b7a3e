#include "solver/search/linearize/history_checker.h"

namespace handoff::search {
namespace {

constexpr int max_case_depth = 400;

HistoryVerdict check_case(LinearizationSearch& search, const HistoryQuestion& history,
                          PathCondition& path_condition, int depth) {
  if (depth > max_case_depth)
    throw Undecided(UnknownReason::limit, "a history splits into too many cases");
  if (search.find(history, path_condition, Demands::forbidden)) return HistoryVerdict::linearizable;
  std::optional<SpecificationRun> run;
  if (search.met_demand()) run = search.find(history, path_condition, Demands::allowed);
  if (!run) return search.met_cut() ? HistoryVerdict::cut : HistoryVerdict::refuted;

  HistoryVerdict result = HistoryVerdict::linearizable;
  for (std::size_t failing = 0; failing < run->demands.size(); ++failing) {
    Choices choices;
    do {
      PathCondition narrowed = path_condition;
      // A demand may quantify over the run's own variables, so their numbers are taken.
      narrowed.variables = run->variables;
      Path path(search.solver(), narrowed, choices);
      for (std::size_t met = 0; met < failing; ++met) path.assume(run->demands[met]);
      path.assume(path.terms().negate(run->demands[failing]));
      if (!path.is_alive()) continue;
      const HistoryVerdict part = check_case(search, history, narrowed, depth + 1);
      if (part == HistoryVerdict::refuted) {
        path_condition = narrowed;
        return part;
      }
      if (part == HistoryVerdict::cut) result = part;
    } while (choices.advance());
  }
  return result;
}

} // namespace

HistoryVerdict check_history(LinearizationSearch& search, const HistoryQuestion& history,
                             PathCondition& path_condition) {
  return check_case(search, history, path_condition, 0);
}

} // namespace handoff::search
