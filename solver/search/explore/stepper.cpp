#include "solver/search/explore/lazy_reads.h"
#include "solver/search/explore/transition.h"
#include "solver/search/symbolic/orders.h"

#include <llvm/ADT/STLExtras.h>

#include <functional>
#include <utility>

namespace handoff::search {

void Reached::merge(const Reached& other) {
  called.insert(other.called.begin(), other.called.end());
  returning.insert(other.returning.begin(), other.returning.end());
  cut_loops.insert(other.cut_loops.begin(), other.cut_loops.end());
  runaway_loops.insert(other.runaway_loops.begin(), other.runaway_loops.end());
  depth_cut = depth_cut || other.depth_cut;
  most_linked_calls = std::max(most_linked_calls, other.most_linked_calls);
  most_pending = std::max(most_pending, other.most_pending);
  census.merge(other.census);
  linearization_points.insert(other.linearization_points.begin(), other.linearization_points.end());
  racy_sites.insert(other.racy_sites.begin(), other.racy_sites.end());
  locks.merge(other.locks);
  scalarset.merge(other.scalarset);
  dead_cells.merge(other.dead_cells);
}

std::set<Site> Reached::refuted_movers(const Terms& terms) const {
  std::set<Site> refuted = racy_sites;
  locks.find_misuse(terms, refuted);
  return refuted;
}

Stepper::Stepper(const Setup& setup, const PassRules& rules, SolverCache& solver)
    : setup_(setup), rules_(rules), solver_(solver),
      lazy_reads_(rules.reads_lazily ? std::make_unique<LazyReads>(*this) : nullptr) {
  if (rules.scalarset)
    scalarset_.emplace(*rules.scalarset, setup.subject, setup.terms, reached_.scalarset);
}

Stepper::~Stepper() = default;

void Stepper::poll_now_and_then() {
  if (++ways_ % 256 == 0) solver_.budget().poll();
}

void Stepper::tidy(State& state, const State& stored) const {
  if (rules_.dead_cells != nullptr) rules_.dead_cells->mark(state, reached_.dead_cells);
  if (scalarset_) scalarset_->forget_numbers(state);
  const PathCondition& facts = state.path_condition;
  if ((rules_.forgets_orders || published_) && setup_.reductions.dead_data &&
      !facts.literals.empty() &&
      (facts.literals != stored.path_condition.literals ||
       facts.disequalities != stored.path_condition.disequalities))
    close_orders(setup_.terms, state.path_condition);
}

bool Stepper::for_each_way(const State& from, llvm::function_ref<void(Transition&)> move,
                           Visit visit) {
  Choices choices;
  do {
    poll_now_and_then();
    next_ = from;
    if (recording_ != nullptr) *recording_ = {};
    Transition transition(*this, next_, choices);
    move(transition);
    const Step step = transition.finish_step();
    if (step.result == Step::Result::none) continue;
    tidy(next_, from);
    if (!visit(next_, step)) return false;
  } while (choices.advance());
  return true;
}

/// Shards divide the mixes of methods among them at the last call, where most of the work is.
bool Stepper::is_in_shard(const State& from, int method) const {
  if (rules_.shard.count == 1 || from.calls + 1 < rules_.bounds.calls) return true;
  std::uint64_t rank = 0;
  for (int other = 1; other < int(from.mix.size()); ++other)
    rank = rank * (2 * rules_.bounds.calls + 1) + from.mix[other] + (other == method ? 1 : 0);
  return int(rank % rules_.shard.count) == rules_.shard.index;
}

void Stepper::for_each_successor(const State& from, Moves moves, Visit visit) {
  using enum Footprints::CallPairs;
  footprints_.start(from.path_condition.variables);
  if (moves == Moves::new_calls && (from.calls >= rules_.bounds.calls || setup_.offers.empty() ||
                                    int(from.threads.size()) >= rules_.bounds.threads ||
                                    llvm::any_of(from.threads, std::mem_fn(&Thread::is_paused))))
    return;
  if (lazy_reads_ && from.is_started) {
    lazy_reads_->for_each_successor(from, moves, visit);
  } else if (moves == Moves::of_threads) {
    for_each_step(from, visit);
  } else {
    // A new call can race with the threads that are running.
    if (rules_.movers != nullptr) for_each_step(from, [](State&, const Step&) { return true; });
    for_each_call(from, visit);
  }
  const bool has_room_for_two = int(from.threads.size()) + 2 <= rules_.bounds.threads;
  footprints_.find_races(!has_room_for_two            ? none
                         : setup_.reductions.symmetry ? all
                                                      : in_different_threads,
                         reached_.racy_sites);
}

void Stepper::for_each_observation(const State& from, const Store& before, Visit visit) {
  for_each_way(
      from, [&](Transition& transition) { transition.observe(before); }, visit);
}

void Stepper::for_each_step(const State& from, Visit visit) {
  const bool has_paused = llvm::any_of(from.threads, std::mem_fn(&Thread::is_paused));

  const auto start = [](Transition& transition) { transition.start(); };
  if (!from.is_started) for_each_way(from, start, visit);
  for (std::size_t index = 0; index < from.threads.size(); ++index) {
    const auto resume = [&](Transition& transition) { transition.resume(index); };
    const Thread& thread = from.threads[index];
    if (thread.at == Thread::stuck || thread.is_paused != has_paused) continue;
    if (!for_each_way(from, resume, visit)) return;
  }
}

void Stepper::for_each_call(const State& from, Visit visit) {
  for_each_new_call(from, [&](int method, int id) {
    return for_each_way(
        from, [&](Transition& transition) { transition.call(method, id); }, visit);
  });
}

void Stepper::for_each_new_call(const State& from,
                                llvm::function_ref<bool(int method, int id)> call) const {
  bool has_tried_blank_thread = false;
  for (int id = 1; id <= rules_.bounds.threads; ++id) {
    if (std::ranges::count(from.threads, id, &Thread::id) > 0) continue;
    // Under weak memory, an idle thread remembers what it has seen.
    const bool is_blank =
        !from.weak || std::ranges::count(from.weak->threads, id, &ThreadViews::id) == 0;
    if (is_blank && std::exchange(has_tried_blank_thread, true) && setup_.reductions.symmetry)
      continue;
    for (int method = 0; method < int(setup_.offers.size()); ++method)
      if (is_in_shard(from, method) && !call(method, id)) return;
  }
}

} // namespace handoff::search
