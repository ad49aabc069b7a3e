// Asks the explainer about the history in a state, and remembers the answers. One per thread.
#pragma once

#include "solver/search/explainer.h"
#include "solver/search/setup.h"

namespace handoff::search {

class HistoryJudge {
public:
  HistoryJudge(const Setup& setup, Oracle& oracle);

  Explanation judge(const State& state);
  /// Without the memory. If refuted, narrows the state's facts to a case that is.
  Explanation judge_in_place(State& state);
  /// Which violation the last refuted history was.
  ViolationKind kind() const;

private:
  const Setup& setup_;
  RunFinder finder_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  StateTable explained_;
  State bare_; ///< Only a history, its footprint and their facts.
  HistoryQuestion question_;
};

} // namespace handoff::search
