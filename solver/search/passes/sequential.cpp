#include "solver/search/passes/sequential.h"

#include "solver/search/passes/linearization_points.h"
#include "solver/search/passes/modular.h"

namespace handoff::search {
namespace {

constexpr std::uint64_t trial_states = 10'000;

bool is_refuted(const FinishedPass& screening) {
  return screening.exploration.end == Exploration::End::violated ||
         screening.exploration.end == Exploration::End::unproved;
}

std::optional<Exploration> proof_in(const FinishedPass& pass) {
  if (pass.exploration.end != Exploration::End::passed) return std::nullopt;
  return pass.exploration;
}

} // namespace

SequentialPasses::SequentialPasses(const Setup& setup, const EngineOptions& options,
                                   PassRules rules, std::deque<SolverCache>& solvers,
                                   ExplorerHooks hooks, Outcome& outcome)
    : setup_(setup), options_(options), rules_(std::move(rules)), solvers_(solvers),
      hooks_(std::move(hooks)), outcome_(outcome) {
  rules_.reads_lazily = setup_.reductions.lazy_reads && !options_.count_linked_calls;
}

FinishedPass SequentialPasses::run() {
  const ActiveReductions& reductions = setup_.reductions;
  const bool has_shortcut = setup_.specification ? reductions.witness : can_split_;
  const bool has_more =
      has_shortcut || reductions.movers || reductions.scalarset || reductions.dead_cells;
  // A state between rounds of lazy reads stands for several others.
  const std::uint64_t few_states = options_.small_problem_states / (rules_.reads_lazily ? 4 : 1);
  Exploration exact = explore_exactly(has_more ? few_states : UINT64_MAX);
  if (exact.end != Exploration::End::too_large) return {std::move(exact), rules_};

  reached_so_far_ = exact.reached;
  if (reductions.movers) rules_.movers = &movers_.emplace(setup_.subject);
  if (auto proof = reductions.witness ? prove_with_witness()
                   : has_shortcut     ? prove_modularly(nullptr)
                                      : std::nullopt)
    return {std::move(*proof), rules_};
  find_dead_cells();
  use_scalarset(rules_);
  exact = explore_exactly(UINT64_MAX);
  return {std::move(exact), rules_};
}

/// Guessed linearization points are tried before all orders, because one run of the specification
/// is far cheaper to keep than several.
std::optional<Exploration> SequentialPasses::prove_with_witness() {
  using Effect = LinearizationGuess::Effect;
  for (const LinearizationGuess& guess :
       {LinearizationGuess{Effect::at_first_write}, LinearizationGuess{Effect::at_return},
        LinearizationGuess{Effect::at_first_write, true}})
    if (const FinishedPass attempt = try_guess(guess);
        attempt.exploration.end != Exploration::End::unproved)
      return proof_in(attempt);

  for (const bool pairs_calls : {false, true}) {
    PointLearner learner(pairs_calls);
    while (const std::optional<LinearizationGuess> guess = learner.next_guess()) {
      const FinishedPass attempt = try_guess(*guess);
      if (attempt.exploration.end != Exploration::End::unproved) return proof_in(attempt);
      learner.learn_from(setup_, attempt, solvers_.front());
    }
  }
  return proof_in(follow({Effect::any_time}, "search: all orders"));
}

FinishedPass SequentialPasses::try_guess(const LinearizationGuess& guess) {
  // A view has no other call to be paired with.
  const bool tries_views = can_split_ && !guess.pairs_calls;
  // A screening at the same bounds would only do the work twice.
  if (!tries_views && rules_.bounds.threads <= 2 && rules_.bounds.calls <= 4)
    return follow(guess, "search: witness");
  FinishedPass screening = screen(guess, 4);
  if (is_refuted(screening)) return screening;
  reached_so_far_.merge(screening.exploration.reached);
  if (auto proof =
          tries_views ? prove_modularly_near(guess, screening.exploration.reached) : std::nullopt)
    return {std::move(*proof)};
  if (are_histories_cheap(screening)) return {{.end = Exploration::End::too_large}};
  // It takes a call more to see that one which only helps another has not taken effect.
  if (guess.observes_others && rules_.bounds.calls > 4 && rules_.bounds.threads > 2 &&
      is_refuted(screening = screen(guess, 5)))
    return screening;
  return follow(guess, "search: witness");
}

FinishedPass SequentialPasses::screen(const LinearizationGuess& guess, int calls) {
  PassRules rules = rules_without_history(&guess);
  rules.dead_cells = nullptr;
  Exploration exploration = explore_small(rules, calls, trial_states);
  return {std::move(exploration), rules};
}

FinishedPass SequentialPasses::follow(const LinearizationGuess& guess, const char* name) {
  outcome_.statistics.decided_by = name;
  find_dead_cells();
  PassRules rules = rules_without_history(&guess);
  use_scalarset(rules);
  const Exploration exploration = explore(setup_, rules, solvers_, hooks_);
  if (exploration.end == Exploration::End::passed &&
      !accept(check_invariant(setup_, rules, *exploration.states, solvers_)))
    return {{.end = Exploration::End::unproved}, rules};
  return {exploration, rules};
}

/// A proof has to be checked, so the exact pass is quicker unless it has twice the states. A
/// screening can tell only if it had all the calls.
bool SequentialPasses::are_histories_cheap(const FinishedPass& screening) {
  constexpr std::size_t states_that_matter = 2500;
  const Exploration& guessed = screening.exploration;
  if (screening.rules.bounds.calls < rules_.bounds.calls ||
      guessed.end != Exploration::End::passed || guessed.generality.any_calls ||
      guessed.states->size() < states_that_matter)
    return false;
  PassRules rules = rules_;
  rules.dead_cells = nullptr;
  return explore_small(rules, rules.bounds.calls, 2 * guessed.states->size()).end ==
         Exploration::End::passed;
}

std::optional<Exploration> SequentialPasses::prove_modularly(const LinearizationGuess* guess) {
  constexpr std::uint64_t max_views = 50'000'000;
  if (!can_every_method_return()) return std::nullopt;
  outcome_.statistics.decided_by = "search: modular";
  // Views can race where no two threads do, which must not cost the other passes their movers.
  std::optional<Movers> movers = movers_;
  ViewRules rules{
      .guess = guess, .calls = rules_.bounds.calls, .movers = movers ? &*movers : nullptr};
  for (const Unlinked unlinked :
       promising_fates(setup_, rules, solvers_, {trial_states, hooks_.states})) {
    rules.unlinked = unlinked;
    const auto closed = close_views(setup_, rules, solvers_, hooks(max_views));
    if (closed && accept(check_views(setup_, *closed, solvers_)))
      return Exploration{
          .reached = {.called = reached_so_far_.called, .returning = reached_so_far_.returning},
          .generality = {.any_calls = closed->any_calls, .any_threads = true}};
  }
  return std::nullopt;
}

/// A write that only helps another call may pass for a linearization point in a screening. To rule
/// out each point in turn costs less here than a larger screening does.
std::optional<Exploration> SequentialPasses::prove_modularly_near(const LinearizationGuess& guess,
                                                                  const Reached& screened) {
  if (auto proof = prove_modularly(&guess); proof || !guess.observes_others) return proof;
  for (const Site& point : screened.linearization_points) {
    LinearizationGuess fewer_points = guess;
    fewer_points.passed_over.insert(point);
    if (auto proof = prove_modularly(&fewer_points)) return proof;
  }
  return std::nullopt;
}

/// A pass whose proof has a flaw has shown nothing, not even for fewer calls.
bool SequentialPasses::accept(const ProofFlaw& flaw) {
  if (!flaw) return true;
  outcome_.calls_finished = -1;
  outcome_.internal_errors.push_back("the proof by " + outcome_.statistics.decided_by +
                                     " was set aside, because " + *flaw);
  return false;
}

Exploration SequentialPasses::explore_exactly(std::uint64_t max_states) {
  outcome_.statistics.decided_by = "search: exact";
  return explore(setup_, rules_, solvers_, hooks(max_states));
}

/// With two threads and so many calls at most, which says nothing about progress.
Exploration SequentialPasses::explore_small(PassRules& rules, int calls, std::uint64_t max_states) {
  rules.shard = {};
  rules.bounds.threads = std::min(rules.bounds.threads, 2);
  rules.bounds.calls = std::min(rules.bounds.calls, calls);
  use_scalarset(rules);
  return explore(setup_, rules, solvers_, {max_states, hooks_.states});
}

/// Learns them from a few calls of the subject alone, once.
void SequentialPasses::find_dead_cells() {
  constexpr int few_calls = 5;
  constexpr std::uint64_t few_states = 3000;
  // If only the last call is left, the trial would cost about as much as it could save.
  if (!setup_.reductions.dead_cells || dead_cells_ ||
      outcome_.calls_finished + 1 >= rules_.bounds.calls)
    return;
  PassRules rules = rules_without_history(nullptr);
  rules.dead_cells = &dead_cells_.emplace(setup_.subject);
  const Exploration trial = explore_small(rules, few_calls, few_states);
  dead_cells_->learn(trial.reached.dead_cells);
  reached_so_far_.merge(trial.reached);
  if (dead_cells_->has_guesses()) rules_.dead_cells = &*dead_cells_;
}

void SequentialPasses::use_scalarset(PassRules& rules) const {
  const int threads = rules.bounds.threads;
  if (setup_.reductions.scalarset && threads > 1 && threads <= ThreadNames::most_threads)
    rules.scalarset.emplace(setup_.subject, threads, can_every_method_return());
}

/// A pass that allows too much may call and return where no execution does, so that has to be known
/// already.
bool SequentialPasses::can_every_method_return() const {
  return reached_so_far_.returning.size() == setup_.offers.size();
}

PassRules SequentialPasses::rules_without_history(const LinearizationGuess* guess) const {
  PassRules rules = rules_;
  rules.keeps_history = false;
  rules.saturates = setup_.reductions.saturation;
  rules.guess = guess;
  rules.forgets_orders = guess != nullptr && can_every_method_return();
  return rules;
}

ExplorerHooks SequentialPasses::hooks(std::uint64_t max_states) const {
  ExplorerHooks limited = hooks_;
  limited.max_states = std::min(limited.max_states, max_states);
  return limited;
}

} // namespace handoff::search
