// What the parts of the unroller share.
#pragma once

#include "encoding/heap.h"
#include "encoding/unroll/events.h"
#include "encoding/unroll/origins.h"

namespace handoff::unrolling {

/// What stays the same, or is learnt, from one unrolling of a problem to the next.
struct Preparation {
  const Problem& problem;
  /// Is called often, and may throw to end the work.
  std::function<void()> poll;
  /// An iteration that calls a linked method does not count as spinning.
  bool counts_linked_calls = false;
  Guesses guesses;
  std::map<const Assertion*, Cases> unfolded;

  const Cases& cases_of(const Assertion& assertion, int slots) {
    if (!unfolded.contains(&assertion))
      unfolded[&assertion] =
          unfold(*problem.model, assertion, slots, problem.bounds.predicate_depth());
    return unfolded[&assertion];
  }
};

/// For one unrolling of the subject, and those of the specification that refer to it.
struct Workspace {
  Workspace(Terms& built_by, Preparation& prepared)
      : terms(built_by), preparation(prepared), fresh(built_by), origins(built_by) {}

  Terms& terms;
  Preparation& preparation;
  FreshVariables fresh;
  Origins origins;
};

} // namespace handoff::unrolling
