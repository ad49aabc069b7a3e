// Hands each goal to an engine or a contract query, and confirms what comes back.
#include "solver/claims/prover.h"

#include "models/ir/walk.h"
#include "solver/claims/claims.h"
#include "solver/claims/coverage.h"
#include "solver/claims/engines.h"

namespace handoff {
namespace {

/// A client has no bound on calls, so nothing can be said of fewer.
std::optional<Bounds> with_calls(const Problem& problem, int calls) {
  if (calls < 1 || problem.subject->is_client) return std::nullopt;
  Bounds bounds = problem.bounds;
  bounds.calls = std::min(calls, bounds.calls);
  return bounds;
}

constexpr int calls_for_fixpoint = 16;

/// Histories never stop growing, and views do so less often than whole states.
void aim_at_fixpoint(EngineOptions& options) {
  options.small_problem_states = 0;
  options.reductions.modular = false;
}

std::optional<Bounds> listed_bounds(const Goal& goal) {
  const auto problem = problem_of(goal);
  if (!problem || problem->subject->is_client) return std::nullopt;
  return goal.bounds;
}

} // namespace

Bounds stated_bounds(const Model& model, const Check& check) {
  Bounds bounds = check.bounds;
  if (check.subject < 0 || !model.components[check.subject].is_client) return bounds;
  const Component& client = model.components[check.subject];
  bounds.depth = bounds.predicate_depth();
  bounds.threads = int(client.threads.size());
  bounds.calls = bound_calls(client, nullptr, bounds).calls;
  return bounds;
}

std::optional<Prover::Stop> Prover::prove(const Goals& goals) {
  passes_.clear();
  record_.generality = {true, true};
  has_unbounded_inner_ = proves_inner_for_any_calls(goals);
  return prove_in_order(goals);
}

std::optional<Prover::Stop> Prover::prove_in_order(const Goals& goals) {
  std::optional<Stop> stop;
  for (const Goal& planned : goals) {
    if (stop) {
      record_.obligations.push_back({planned.title});
      continue;
    }
    Goal goal = planned;
    if (goal.is_inner) {
      goal.bounds = inner_bounds(goal.bounds);
      goal.is_sharded &= !has_unbounded_inner_;
    }
    const auto began = Budget::Clock::now();
    Answer answer = decide(goal, &planned == &goals.back() && goal.is_main &&
                                     plan_.guards.empty() && plan_.properties.empty());
    if (answer.verdict == Verdict::verified && problem_of(goal) &&
        !needs_search(*problem_of(goal))) {
      passes_.back().planned = &planned;
      passes_.back().obligation = record_.obligations.size();
    }
    record_.obligations.push_back(
        {goal.title, answer.verdict, listed_bounds(goal), seconds_since(began)});
    if (goal.is_inner && has_unbounded_inner_) {
      record_.obligations.back().title += ", with any number of calls";
      record_.obligations.back().bounds.reset();
    }
    if (answer.verdict != Verdict::verified) stop = {&planned, std::move(answer)};
  }
  return stop;
}

std::optional<Prover::Stop> Prover::prove_again() {
  if (options_.engine == EngineChoice::search) return std::nullopt;
  if (lacks_second_opinion_) {
    add_sentence(record_.detail, "The formula engine cannot count the threads that a futex wakes, "
                                 "so the search alone decided this.");
    return std::nullopt;
  }
  if (passes_.empty()) return std::nullopt;
  if (options_.on_progress) options_.on_progress({"Z3 proves it again"});
  const SecondOpinion opinion = ask_formula_engine(passes_, options_, confirmation_budget());
  add_effort(record_.statistics, opinion.statistics);
  // For a client that makes no calls, zero would say that all is confirmed.
  if (!opinion.doubted || record_.bounds.calls > 0)
    record_.confirmed_calls = std::min(opinion.calls, record_.bounds.calls);
  if (opinion.is_narrower && opinion.calls > 0 && opinion.outcome.verdict != Verdict::violated)
    add_sentence(record_.detail, "Z3's proof leaves out executions beyond the bound on loops or "
                                 "predicates (--unroll, --depth), which the search covered");
  if (!opinion.doubted) return std::nullopt;

  Pass& pass = passes_[*opinion.doubted];
  const Outcome& outcome = opinion.outcome;
  Answer answer{.reason = outcome.reason, .detail = outcome.detail};
  if (outcome.verdict == Verdict::violated) {
    std::optional<Answer> refutation = refute(pass, outcome);
    if (!refutation) return prove_again();
    answer = std::move(*refutation);
    if (answer.violation || answer.reason == UnknownReason::internal)
      return withdraw(pass, std::move(answer));
    record_.warnings.push_back(
        "Z3 found what may be a violation, which could not be replayed: " + answer.detail + ".");
  }
  if (options_.engine == EngineChoice::both) {
    answer.detail = "the search found no violation, but Z3 did not prove that: " + answer.detail;
    answer.passed = with_calls(problem_of(pass.goal).value(), outcome.calls_finished);
    return withdraw(pass, std::move(answer));
  }
  if (answer.reason == UnknownReason::internal) add_internal_error(record_, answer.detail);
  return std::nullopt;
}

/// Replays what the formula engine found in a pass of the search. Gives nothing, and changes the
/// goal, if that fails only for the guess of where the specification's globals lie.
std::optional<Answer> Prover::refute(Pass& pass, const Outcome& violation) {
  try {
    std::optional<Violation> replayed =
        confirm(pass.goal, violation, options_.engines, confirmation_budget());
    if (is_contradicted(pass, options_)) add_internal_error(record_, search_missed_violation);
    if (replayed) return Answer{Verdict::violated, std::move(replayed)};
    // The Abstraction Theorem does not cover an inner specification whose globals move.
    if (pass.goal.is_inner)
      return Answer{.reason = UnknownReason::not_applicable,
                    .detail = "it depends on where the globals of the inner specification lie"};
    pass.goal = without_guessed_places(pass.goal);
    return std::nullopt;
  } catch (...) {
    const Undecided failure = current_failure();
    return Answer{.reason = failure.reason, .detail = failure.what()};
  }
}

const Budget& Prover::confirmation_budget() const {
  const bool has_its_own =
      options_.engine == EngineChoice::automatic && options_.confirmation_budget != nullptr;
  return has_its_own ? *options_.confirmation_budget : budget_;
}

Prover::Stop Prover::withdraw(const Pass& pass, Answer answer) {
  record_.obligations.at(pass.obligation).verdict = answer.verdict;
  record_.statistics.decided_by = "formula";
  record_.confirmed_calls.reset();
  record_.coverage.reset();
  return {pass.planned, std::move(answer)};
}

/// Calls that are made in a loop can be counted only up to its bound. An inner library with few
/// states may need no count.
bool Prover::proves_inner_for_any_calls(const Goals& goals) const {
  if (plan_.inner_calls.loops.empty() || std::ranges::count(goals, true, &Goal::is_inner) == 0 ||
      options_.engine == EngineChoice::formula || options_.engine == EngineChoice::both)
    return false;
  constexpr std::uint64_t most_states = 20'000;
  EngineOptions brief{.reductions = options_.engines.reductions, .most_states = most_states};
  aim_at_fixpoint(brief);
  return std::ranges::all_of(goals, [&](Goal goal) {
    if (!goal.is_inner) return true;
    goal.bounds = inner_bounds_with(goal.bounds, calls_for_fixpoint);
    return options_.deciders.search(problem_of(goal).value(), brief, budget_).generality.any_calls;
  });
}

/// Suppose that the real program made more calls than the abstract one ever does. Its shortest
/// such prefix has just one more, and a refinement that covers it would give the abstract program
/// the same calls. So one more is enough, whatever the control flow allows.
Bounds Prover::inner_bounds(Bounds bounds) {
  if (has_unbounded_inner_) return inner_bounds_with(bounds, calls_for_fixpoint);
  if (abstract_calls_ < bounds.calls) return inner_bounds_with(bounds, abstract_calls_ + 1);
  add_distinct(record_.cut_loops, plan_.inner_calls.loops);
  return inner_bounds_with(bounds, bounds.calls);
}

Bounds Prover::inner_bounds_with(Bounds bounds, int calls) const {
  bounds.calls = calls;
  // Fewer calls must not make the predicates shallower than the check states.
  bounds.depth = std::max(bounds.predicate_depth(), plan_.check.bounds.predicate_depth());
  return bounds;
}

std::optional<std::string> Prover::beyond_theorem() const {
  if (plan_.beyond_theorem || plan_.stand_in == nullptr) return plan_.beyond_theorem;
  // It may have chosen the very places of the outer component's globals.
  if (moved_inner_globals_) return plan_.stand_in->name + " must choose where its globals lie";
  // The library may well stay within the bound where its specification does not.
  bool is_cut = false;
  for_each_routine(*plan_.stand_in, [&](const Routine& routine) {
    for (const Loop& loop : routine.loops)
      is_cut |= std::ranges::count(abstract_cuts_, loop.pos) > 0;
  });
  if (!is_cut) return std::nullopt;
  return "The bound cuts a loop of " + plan_.stand_in->name;
}

Answer Prover::decide(const Goal& goal, bool is_last) {
  try {
    if (options_.on_progress) options_.on_progress({goal.title});
    budget_.poll();
    EngineOptions whole = options_.engines;
    whole.shard = {};
    if (const auto* precision = std::get_if<Precision>(&goal.question))
      return accept(goal, *precision->contract,
                    check_precise(plan_.model, *precision->contract, goal.bounds, whole, budget_));
    if (const auto* extension = std::get_if<Extension>(&goal.question))
      return accept(goal, *extension->contract,
                    check_extends(plan_.model, *extension->contract, *extension->base, goal.bounds,
                                  whole, budget_));
    return decide_problem(goal, is_last);
  } catch (...) {
    const Undecided failure = current_failure();
    return {.reason = failure.reason, .detail = failure.what()};
  }
}

Answer Prover::accept(const Goal& goal, const Contract& contract, ContractOutcome outcome) {
  add_statistics(goal, outcome.verdict, outcome.statistics);
  record_.depth_cut |= outcome.depth_cut;
  Answer answer{outcome.verdict, std::nullopt, outcome.reason, std::move(outcome.detail)};
  if (outcome.verdict == Verdict::violated)
    answer.violation = {std::holds_alternative<Precision>(goal.question)
                            ? ViolationKind::imprecise
                            : ViolationKind::not_extension,
                        {.component = contract.name,
                         .sentence = outcome.witness.value().sentence,
                         .goal = goal.key,
                         .bounds = goal.bounds,
                         .contract_witness = outcome.witness}};
  return answer;
}

Answer Prover::decide_problem(const Goal& goal, bool is_last) {
  const Problem problem = problem_of(goal).value();
  for (const Component* component : {problem.subject, problem.specification})
    if (component != nullptr) require_threads(*component, problem.bounds.threads);
  EngineOptions options = options_.engines;
  if (!goal.is_sharded) options.shard = {};
  options.count_linked_calls =
      goal.is_main && goal.role == Goal::Role::abstract && !has_unbounded_inner_;
  if (goal.is_inner && has_unbounded_inner_) aim_at_fixpoint(options);
  options.on_progress = [&](int calls) {
    if (options_.on_progress)
      options_.on_progress({goal.title, with_calls(problem, calls), is_last});
  };

  const Outcome outcome =
      run_engines(problem, options_.engine, options, budget_, options_.deciders);
  add_statistics(goal, outcome.verdict, outcome.statistics);
  for (const std::string& error : outcome.internal_errors) add_internal_error(record_, error);
  add_distinct(record_.cut_loops, outcome.cut_loops);
  if (goal.role == Goal::Role::abstract) add_distinct(abstract_cuts_, outcome.cut_loops);
  record_.depth_cut |= outcome.depth_cut;
  record_.generality.any_calls &= outcome.generality.any_calls;
  record_.generality.any_threads &= outcome.generality.any_threads;
  if (goal.is_inner && has_unbounded_inner_ && outcome.verdict == Verdict::verified &&
      !outcome.generality.any_calls)
    throw Undecided(UnknownReason::not_applicable,
                    "its proof no longer holds for any number of calls");
  const bool is_by_formula = outcome.statistics.decided_by == "formula";
  const bool is_for_search = needs_search(problem);
  lacks_second_opinion_ |= is_for_search && !problem.property;
  if (outcome.verdict == Verdict::verified && !is_for_search)
    passes_.push_back({goal, is_by_formula, outcome.cut_loops, outcome.depth_cut});
  Answer answer{outcome.verdict, std::nullopt, outcome.reason, outcome.detail};
  if (outcome.verdict == Verdict::violated) {
    answer.violation = confirm(goal, outcome, options, budget_);
    if (!answer.violation) {
      moved_inner_globals_ |= goal.is_inner;
      return decide_problem(without_guessed_places(goal), is_last);
    }
    if (options_.engine == EngineChoice::both && !is_by_formula && !is_for_search &&
        formula_engine_denies(problem, outcome, options_, budget_))
      add_internal_error(record_, formula_missed_violation);
  } else if (outcome.verdict == Verdict::unknown) {
    if (plan_.guards.empty()) answer.passed = with_calls(problem, outcome.calls_finished);
  } else if (goal.is_main) {
    record_.coverage = coverage_of(problem, outcome);
    abstract_calls_ = outcome.most_linked_calls;
  }
  return answer;
}

void Prover::add_statistics(const Goal& goal, Verdict verdict, const Statistics& statistics) {
  add_effort(record_.statistics, statistics);
  if (goal.is_main || !record_.coverage || verdict != Verdict::verified)
    record_.statistics.decided_by = statistics.decided_by;
}

} // namespace handoff
