#include "solver/search/linearize/history_cache.h"

namespace handoff::search {

HistoryCache::HistoryCache(const Setup& setup, SolverCache& solver)
    : setup_(setup),
      search_(*setup.specification, solver, setup.problem.bounds.unroll, setup.reductions.symmetry),
      canonicalizer_(setup.terms, setup.subject, nullptr),
      packer_({&setup.subject, !setup.reductions.symmetry}),
      linearizable_(setup.reductions.caching) {}

HistoryVerdict HistoryCache::check(const State& state) {
  bare_.path_condition = state.path_condition;
  bare_.footprint = state.footprint;
  bare_.history = state.history;
  canonicalizer_.run(bare_, {setup_.reductions.symmetry, setup_.reductions.dead_data});
  const PackedState packed = packer_.pack(bare_);
  if (linearizable_.knows(packed)) return HistoryVerdict::linearizable;
  const HistoryVerdict verdict = check_uncached(bare_);
  if (verdict == HistoryVerdict::linearizable && setup_.reductions.caching != Caching::none)
    linearizable_.insert(packed);
  return verdict;
}

HistoryVerdict HistoryCache::check_uncached(State& state) {
  question_.calls.assign(state.history.begin(), state.history.end());
  std::ranges::sort(question_.calls, {}, &CallRecord::called_at);
  question_.footprint = state.footprint;
  return check_history(search_, question_, state.path_condition);
}

ViolationKind HistoryCache::kind() const {
  return search_.could_start() ? ViolationKind::not_linearizable : ViolationKind::footprint;
}

} // namespace handoff::search
