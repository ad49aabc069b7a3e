// Has the history in a state checked, and remembers those that are linearizable. One per thread.
#pragma once

#include "solver/search/linearize/history_checker.h"
#include "solver/search/state/setup.h"

namespace handoff::search {

class HistoryCache {
public:
  HistoryCache(const Setup& setup, SolverCache& solver);

  HistoryVerdict check(const State& state);
  /// Neither reads nor fills the cache. If the history is refuted, narrows the state's path
  /// condition to a case that is.
  HistoryVerdict check_uncached(State& state);
  /// Which violation the last refuted history was.
  ViolationKind kind() const;

private:
  const Setup& setup_;
  LinearizationSearch search_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  StateTable linearizable_;
  State bare_; ///< Only a history, its footprint and their path condition.
  HistoryQuestion question_;
};

} // namespace handoff::search
