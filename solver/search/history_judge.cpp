#include "solver/search/history_judge.h"

namespace handoff::search {

HistoryJudge::HistoryJudge(const Setup& setup, Oracle& oracle)
    : setup_(setup),
      finder_(*setup.specification, oracle, setup.problem.bounds.unroll, setup.is_symmetric),
      canonicalizer_(setup.terms, setup.subject, nullptr),
      packer_({&setup.subject, !setup.is_symmetric}), explained_(folding_of(setup.reductions)) {}

Explanation HistoryJudge::judge(const State& state) {
  bare_.facts = state.facts;
  bare_.footprint = state.footprint;
  bare_.history = state.history;
  canonicalizer_.run(bare_, {setup_.is_symmetric, setup_.reductions.dead_data});
  const PackedState packed = packer_.pack(bare_);
  if (explained_.knows(packed)) return Explanation::explained;
  const Explanation explanation = judge_in_place(bare_);
  if (explanation == Explanation::explained && setup_.reductions.folding) explained_.insert(packed);
  return explanation;
}

Explanation HistoryJudge::judge_in_place(State& state) {
  question_.calls.assign(state.history.begin(), state.history.end());
  std::ranges::sort(question_.calls, {}, &CallRecord::called_at);
  question_.footprint = state.footprint;
  return explain(finder_, question_, state.facts);
}

ViolationKind HistoryJudge::kind() const {
  return finder_.could_start() ? ViolationKind::not_linearizable : ViolationKind::footprint;
}

} // namespace handoff::search
