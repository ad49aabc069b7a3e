// How threads run in a pass about progress, where waiting and looping must leave states.
#pragma once

#include "solver/search/state/program.h"

namespace handoff::search {

struct ProgressRules {
  /// What is known of one label of a routine.
  struct Place {
    bool may_wait = false; ///< An atomic block that may not get through, or the wait of a sleeper.
    bool is_in_loop = false; ///< In one that has no constant trip count.
    bool is_in_call = false; ///< Of a client: between two Linked marks. Always so in a library.

    /// Whether a thread can be here again and again.
    bool may_recur() const { return may_wait || is_in_loop; }
  };

  explicit ProgressRules(const Program& program);

  const Place& place_of(const Thread& thread) const { return places[thread.routine][thread.at]; }

  /// Whether any thread could run for ever.
  bool may_recur() const;

  std::vector<std::vector<Place>> places; ///< By routine and label.
  bool loops_store = false;               ///< So memory may never come to rest.
  bool suspends_threads = false;          ///< A thread may stop for ever after any step.
  /// The rules for the endless part of an execution, in which no loop is counted and nothing fails
  /// or wakes without a reason.
  bool is_tail = false;
};

} // namespace handoff::search
