#include "solver/search/explainer.h"

namespace handoff::search {
namespace {

constexpr int max_case_depth = 400;

Explanation explain_case(RunFinder& finder, const HistoryQuestion& history, Facts& facts,
                         int depth) {
  if (depth > max_case_depth)
    throw Undecided(UnknownReason::limit, "a history splits into too many cases");
  if (finder.find(history, facts, Demands::forbidden)) return Explanation::explained;
  std::optional<SpecificationRun> run;
  if (finder.met_demand()) run = finder.find(history, facts, Demands::allowed);
  if (!run) return finder.met_cut() ? Explanation::cut : Explanation::refuted;

  Explanation result = Explanation::explained;
  for (std::size_t failing = 0; failing < run->demands.size(); ++failing) {
    Choices choices;
    do {
      Facts narrowed = facts;
      // A demand may quantify over the run's own variables, so their numbers are taken.
      narrowed.variables = run->variables;
      Path path(finder.oracle(), narrowed, choices);
      for (std::size_t met = 0; met < failing; ++met) path.assume(run->demands[met]);
      path.assume(path.terms().negate(run->demands[failing]));
      if (!path.is_alive()) continue;
      const Explanation part = explain_case(finder, history, narrowed, depth + 1);
      if (part == Explanation::refuted) {
        facts = narrowed;
        return part;
      }
      if (part == Explanation::cut) result = part;
    } while (choices.advance());
  }
  return result;
}

} // namespace

Explanation explain(RunFinder& finder, const HistoryQuestion& history, Facts& facts) {
  return explain_case(finder, history, facts, 0);
}

} // namespace handoff::search
