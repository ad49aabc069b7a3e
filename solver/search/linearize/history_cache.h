// Has the history in a state checked, and remembers those that are linearizable. One per thread.
#pragma once

#include "solver/search/linearize/synchronisation.h"
#include "solver/search/state/setup.h"

namespace handoff::search {

class HistoryCache {
public:
  /// For a problem about progress, the pending calls must be left waiting.
  HistoryCache(const Setup& setup, SolverCache& solver);

  HistoryVerdict check(const State& state);
  /// For a history that is refuted: narrows the state's path condition to a case that is. Under
  /// weak memory, gives the client's synchronisation in that case.
  CallRelation narrow_to_refutation(State& state);
  /// Which violation the last refuted history was.
  ViolationKind kind() const;

private:
  /// Without a precedence, the times of the history count.
  HistoryVerdict check_in_order(const CallRelation* precedence);
  HistoryVerdict check_uncached(State& state, const CallRelation* precedence);
  Synchronisation check_weakly(const State& state);
  void strip(const State& state);

  const Setup& setup_;
  LinearizationSearch search_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  StateTable linearizable_;
  State bare_; ///< Only a history, its footprint and their path condition.
  HistoryQuestion question_;
  BitRow order_;
};

} // namespace handoff::search
