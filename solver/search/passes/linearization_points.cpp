#include "solver/search/passes/linearization_points.h"

namespace handoff::search {

PointLearner::PointLearner(bool pairs_calls) : pairs_calls_(pairs_calls), open_(1) {}

std::optional<LinearizationGuess> PointLearner::next_guess() {
  constexpr std::size_t most_guesses = 48;
  while (!open_.empty() && offered_.size() < most_guesses) {
    std::set<Site> passed_over = std::move(open_.back());
    open_.pop_back();
    if (offered_.insert(passed_over).second)
      return LinearizationGuess{.effect = LinearizationGuess::Effect::at_first_write,
                                .observes_others = true,
                                .pairs_calls = pairs_calls_,
                                .passed_over = std::move(passed_over)};
  }
  return std::nullopt;
}

void PointLearner::learn_from(const Setup& setup, const FinishedPass& failure,
                              SolverCache& solver) {
  Worker worker(setup, failure.rules, solver);
  State state;
  std::vector<std::set<Site>> guesses;
  for (const Turn turn : failure.exploration.route) {
    std::uint32_t ordinal = 0;
    worker.stepper.for_each_successor(State(state), turn.moves, [&](State& next, const Step& step) {
      if (ordinal++ != turn.ordinal) return true;
      state = next;
      if (!step.linearization_point.empty())
        guesses.emplace_back(failure.rules.guess->passed_over)
            .insert(step.linearization_point.begin(), step.linearization_point.end());
      return false;
    });
    worker.canonicalizer.run(state, worker.canonical_rules);
  }
  open_.insert(open_.end(), guesses.begin(), guesses.end());
}

} // namespace handoff::search
