#include "solver/search/linearize/history_cache.h"

namespace handoff::search {

HistoryCache::HistoryCache(const Setup& setup, SolverCache& solver)
    : setup_(setup),
      search_(*setup.specification, solver, setup.problem.bounds.unroll, setup.reductions.symmetry),
      canonicalizer_(setup.terms, setup.subject, nullptr),
      packer_({&setup.subject, !setup.reductions.symmetry}),
      linearizable_(setup.reductions.caching), question_{.pending_calls_wait =
                                                             setup.problem.is_about_progress()} {}

void HistoryCache::strip(const State& state) {
  bare_.path_condition = state.path_condition;
  bare_.footprint = state.footprint;
  bare_.history = state.history;
  canonicalizer_.run(bare_, {setup_.reductions.symmetry, setup_.reductions.dead_data});
}

HistoryVerdict HistoryCache::check(const State& state) {
  if (state.weak) return check_weakly(state).verdict;
  strip(state);
  return check_in_order(nullptr);
}

Synchronisation HistoryCache::check_weakly(const State& state) {
  strip(state);
  return find_refuting_synchronisation(
      *state.weak, setup_.problem.memory_model,
      [&](const CallRelation& precedence) { return check_in_order(&precedence); });
}

HistoryVerdict HistoryCache::check_in_order(const CallRelation* precedence) {
  if (precedence != nullptr) {
    order_.clear();
    const auto ranks = call_ranks(bare_);
    for (const int later : ranks)
      for (const int earlier : ranks) order_.push_back(((*precedence)[later] >> earlier & 1) != 0);
  }
  const PackedState packed =
      precedence != nullptr ? packer_.pack(bare_, {}, order_.words()) : packer_.pack(bare_);
  if (linearizable_.knows(packed)) return HistoryVerdict::linearizable;
  const PathCondition whole = bare_.path_condition;
  const HistoryVerdict verdict = check_uncached(bare_, precedence);
  bare_.path_condition = whole;
  if (verdict == HistoryVerdict::linearizable && setup_.reductions.caching != Caching::none)
    linearizable_.insert(packed);
  return verdict;
}

HistoryVerdict HistoryCache::check_uncached(State& state, const CallRelation* precedence) {
  question_.calls.assign(state.history.begin(), state.history.end());
  std::ranges::sort(question_.calls, {}, &CallRecord::called_at);
  question_.footprint = state.footprint;
  question_.predecessors.assign(precedence != nullptr ? precedence->size() : 0, {});
  for (int later = 0; later < int(question_.predecessors.size()); ++later)
    for (int earlier = 0; earlier < later; ++earlier)
      if (((*precedence)[later] >> earlier & 1) != 0)
        question_.predecessors[later].push_back(earlier);
  return check_history(search_, question_, state.path_condition);
}

CallRelation HistoryCache::narrow_to_refutation(State& state) {
  const Synchronisation found = state.weak ? check_weakly(state) : Synchronisation();
  check_uncached(state, state.weak ? &found.precedence : nullptr);
  return found.edges;
}

ViolationKind HistoryCache::kind() const {
  return search_.could_start() ? ViolationKind::not_linearizable : ViolationKind::footprint;
}

} // namespace handoff::search
