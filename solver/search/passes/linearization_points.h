// Learns which writes are not linearization points, from the executions that a guess cannot follow.
#pragma once

#include "solver/search/explore/explorer.h"

namespace handoff::search {

/// Offers guesses in which each call takes effect at its first write that has not been ruled out.
/// Whatever it offers, a pass that follows every execution is a proof.
class PointLearner {
public:
  explicit PointLearner(bool pairs_calls);

  /// Nothing once it has run out of guesses, or of patience.
  std::optional<LinearizationGuess> next_guess();

  /// The pass with the last guess ended unproved. One of the points on its route is wrong.
  void learn_from(const Setup& setup, const FinishedPass& failure, SolverCache& solver);

private:
  bool pairs_calls_;
  std::vector<std::set<Site>> open_; ///< Sets of writes to pass over; the last is next.
  std::set<std::set<Site>> offered_;
};

} // namespace handoff::search
