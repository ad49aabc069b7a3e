#include "solver/search/passes/weak.h"

#include "models/interpreter/run.h"
#include "solver/search/explore/concretize.h"

namespace handoff::search {
namespace {

using End = Exploration::End;

/// Whether any command that the threads can run passes the test.
template <class Test>
bool any_command(const Program& program, const Test& test) {
  for (int index = 0; index < int(program.routines.size()); ++index)
    if (index != program.init &&
        std::ranges::any_of(program.routines[index].routine->code, test, &Instruction::command))
      return true;
  return false;
}

bool has_weak_order(const Command& command) {
  const auto is_weak = [](MemoryOrder order) {
    return order != MemoryOrder::plain && order != MemoryOrder::seq_cst;
  };
  if (const auto* load = std::get_if<command::Load>(&command))
    return !load->is_constant &&
           (is_weak(load->order) || is_weak(load->failure_order.value_or(load->order)));
  const auto* store = std::get_if<command::Store>(&command);
  return store != nullptr && is_weak(store->order);
}

bool is_acquire_fence(const Command& command) {
  const auto* fence = std::get_if<command::Fence>(&command);
  return fence != nullptr && acquires(fence->order);
}

bool is_seq_cst_fence(const Command& command) {
  const auto* fence = std::get_if<command::Fence>(&command);
  return fence != nullptr && fence->order == MemoryOrder::seq_cst;
}

bool is_seq_cst(const Command& command) {
  if (const auto* load = std::get_if<command::Load>(&command))
    return load->order == MemoryOrder::seq_cst || load->failure_order == MemoryOrder::seq_cst;
  const auto* store = std::get_if<command::Store>(&command);
  return store != nullptr ? store->order == MemoryOrder::seq_cst : is_seq_cst_fence(command);
}

class WeakPasses {
public:
  WeakPasses(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
             const ExplorerHooks& hooks, OnPass on_pass)
      : setup_(setup), solvers_(solvers), hooks_(hooks),
        on_pass_(on_pass), result_{.rules = std::move(rules)} {}

  FinishedPass run(WeakRules weak) {
    weak.has_acquire_fence = any_command(setup_.subject, is_acquire_fence);
    weak.has_seq_cst_fence = any_command(setup_.subject, is_seq_cst_fence);
    if (proves_with_fresh_threads(weak)) return result_;
    WeakRules& current = result_.rules.weak.emplace(std::move(weak));
    if ((setup_.reductions.views || current.is_interleaved) && settles("search: views"))
      return result_;
    current.orders_seq_cst = setup_.reductions.views && current.model == MemoryModel::c11;
    if (current.orders_seq_cst && settles("search: views, with the order of seq_cst"))
      return result_;
    current.orders_seq_cst = false;
    current.keeps_graph = true;
    settles("search: execution graphs");
    return result_;
  }

private:
  /// Under tso a fresh thread can do less than one whose stores are still in its buffer. But what
  /// is right under c11 is right under tso, so the pass is run under c11.
  bool proves_with_fresh_threads(WeakRules weak) {
    if (!setup_.reductions.fresh_threads ||
        (weak.model == MemoryModel::tso && setup_.subject.component.stale_reads))
      return false;
    weak.model = MemoryModel::c11;
    weak.forgets_threads = true;
    result_.rules.weak = std::move(weak);
    if (settles("search: views, with fresh threads")) return true;
    result_.rules.counted_loops.clear();
    return false;
  }

  bool settles(const char* name) {
    on_pass_(name);
    result_.exploration = explore(setup_, result_.rules, solvers_, hooks_);
    const End end = result_.exploration.end;
    const WeakRules& weak = *result_.rules.weak;
    if (weak.keeps_graph) return true;
    if (end == End::passed) return !allows_too_much(weak) || are_returns_real();
    if (weak.forgets_threads) return false;
    return weak.is_interleaved || (end == End::violated && is_allowed_by_the_model());
  }

  bool allows_too_much(const WeakRules& weak) const {
    return weak.forgets_threads || (weak.model == MemoryModel::c11 && !weak.is_interleaved &&
                                    any_command(setup_.subject, is_seq_cst));
  }

  /// A pass is vacuous if its calls return only where the model does not let them. Every model
  /// allows the interleavings, and a few of those usually show all that the pass has seen.
  bool are_returns_real() {
    if (setup_.problem.property) return true;
    const Reached& claimed = result_.exploration.reached;
    PassRules rules{.bounds = result_.rules.bounds, .saturates = setup_.reductions.saturation};
    constexpr std::uint64_t growth = 8;
    for (std::uint64_t states = growth;; states *= growth) {
      const Exploration trial = explore(setup_, rules, solvers_, {states});
      if (std::ranges::includes(trial.reached.returning, claimed.returning) &&
          std::ranges::includes(trial.reached.called, claimed.called))
        return true;
      if (trial.end != End::too_large) return false;
    }
  }

  bool is_allowed_by_the_model() {
    const Exploration& found = result_.exploration;
    if (found.kind == ViolationKind::unsafe_access &&
        found.reached.census.has_conflict(AccessCensus::cells_of_early_blocks()))
      return false;
    const ScheduleRun run = run_schedule(
        setup_.problem, concretize(setup_, result_.rules, solvers_.front(), found.route));
    const bool is_of_history =
        found.kind == ViolationKind::not_linearizable || found.kind == ViolationKind::footprint;
    return !run.stuck_at && (is_of_history ? !run.fault : run.fault == found.kind);
  }

  const Setup& setup_;
  std::deque<SolverCache>& solvers_;
  const ExplorerHooks& hooks_;
  OnPass on_pass_;
  FinishedPass result_;
};

} // namespace

/// The races that `stale_reads` waives are still races to that theorem.
bool is_sequential_unless_racy(const Setup& setup) {
  return setup.reductions.race_freedom && !setup.subject.component.stale_reads &&
         !any_command(setup.subject, has_weak_order);
}

FinishedPass explore_races(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
                           const ExplorerHooks& hooks, OnPass on_pass) {
  rules.keeps_history = false;
  rules.saturates = setup.reductions.saturation;
  return WeakPasses(setup, std::move(rules), solvers, hooks, on_pass)
      .run({.model = MemoryModel::c11, .is_interleaved = true});
}

FinishedPass explore_weakly(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
                            const ExplorerHooks& hooks, OnPass on_pass) {
  return WeakPasses(setup, std::move(rules), solvers, hooks, on_pass)
      .run({.model = setup.problem.memory_model});
}

} // namespace handoff::search
