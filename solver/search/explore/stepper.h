// The successors of a state: the scheduler, and the most general client.
#pragma once

#include "solver/search/linearize/monitor.h"
#include "solver/search/step/weak_rules.h"

#include <functional>
#include <memory>

namespace handoff::search {

class Judge;

/// What a pass keeps beside the subject's own state.
struct PassRules {
  Bounds bounds;
  bool keeps_history = false;
  const LinearizationGuess* guess = nullptr;
  bool counts_linked_calls = false;
  Shard shard;
  /// A state that was reached with fewer calls need not be visited again, so a library with
  /// finitely many states costs the same at any bound.
  bool saturates = false;
  /// Forgets how dead variables are ordered. That allows more, so only a pass with a `guess` may.
  bool forgets_orders = false;
  /// Loops whose repeats are part of the state, and bounded by `unroll`. The others run until
  /// they reach a state that has been seen, unless one repeats so often that the pass starts again
  /// to count it.
  std::vector<bool> counted_loops;
  /// Absent for sequential consistency. There is then no `guess`.
  std::optional<WeakRules> weak;
  std::optional<ProgressRules> progress;
  /// Only under sequential consistency. A pass takes out those that it refutes, and starts again.
  Movers* movers = nullptr;
  /// Only under sequential consistency, and not for a property, a view or a count of linked calls.
  bool reads_lazily = false;
  /// Only under sequential consistency, and not for a property or a view. A pass adds what it
  /// finds, or takes it out, and starts again.
  std::optional<Scalarset> scalarset;
  /// Likewise. A pass takes out the guesses that it refutes, and starts again if it has forgotten.
  DeadCells* dead_cells = nullptr;
  /// Loops in which lazy reads leave a state at each repeat, which may be one that has been seen.
  std::set<int> stored_loops;
  /// Of a pass about a property: makes the judge for one thread of the search.
  std::function<std::unique_ptr<Judge>(const PassRules&, SolverCache&)> make_judge;

  bool keeps_graph() const { return weak && weak->keeps_graph; }
};

/// What the executions so far have shown.
struct Reached {
  std::set<int> called;
  std::set<int> returning;
  std::set<SourcePos> cut_loops;
  std::set<int> runaway_loops; ///< Cut without being counted, so the pass has missed executions.
  bool depth_cut = false;
  int most_linked_calls = 0;
  int most_pending = 0;
  AccessCensus census;
  std::set<Site> linearization_points; ///< The writes at which a monitor has committed a call.
  std::set<Site> racy_sites;
  LockCensus locks;
  Scalarset::News scalarset;
  CellFates dead_cells;

  /// The movers that are none, so that the pass has missed executions.
  std::set<Site> refuted_movers(const Terms& terms) const;

  void merge(const Reached& other);
};

struct Step {
  enum class Result : std::uint8_t {
    none,
    moved,
    violated,
    unproved, ///< The monitor has no run of the specification left.
  };
  Result result = Result::none;
  ViolationKind kind = ViolationKind::assertion;
  bool needs_history_check = false; ///< The history has grown in a way that may be wrong.
  bool has_committed_write = false; ///< It changed shared memory, and need not retry.
  llvm::SmallVector<Site, 0> linearization_point; ///< Its writes, if a monitor took it for one.

  // The rest is for passes about progress.
  int thread = 0;            ///< The index of the one that moved, before any has been sorted.
  bool may_recur = false;    ///< It waited, or repeated a loop that need not end.
  bool has_returned = false; ///< From a call that a client made.
  bool is_idle = false;      ///< It changed nothing but its locals, and made no choice or call.
};

enum class Moves : std::uint8_t {
  of_threads, ///< Those that leave the number of calls as it is.
  new_calls,
};

class Stepper {
public:
  /// Gives false to stop. The state may be changed, and lasts until the next successor.
  using Visit = llvm::function_ref<bool(State&, const Step&)>;

  Stepper(const Setup& setup, const PassRules& rules, SolverCache& solver);
  ~Stepper();
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  /// Always in the same order. State{} stands for the time before the start, and its
  /// successors are the initial states.
  void for_each_successor(const State& from, Moves moves, Visit visit);

  /// For the modular pass: variables below `published` are known to all threads, and separation
  /// is implied by the heap.
  void set_view(std::uint32_t published) { published_ = published; }
  /// The states in which the call of a view has seen another change the specification from
  /// `before`.
  void for_each_observation(const State& from, const Store& before, Visit visit);
  /// Of the last state whose successors were asked for, if there are movers.
  const Footprints& footprints() const { return footprints_; }
  /// From now on, each successor comes with what led to it.
  void record_into(Recording& recording) { recording_ = &recording; }
  const Reached& reached() const { return reached_; }

private:
  class Transition;
  class LazyReads;

  bool for_each_way(const State& from, llvm::function_ref<void(Transition&)> move, Visit visit);
  void for_each_step(const State& from, Visit visit);
  void for_each_call(const State& from, Visit visit);
  /// `call` gives false to stop.
  void for_each_new_call(const State& from,
                         llvm::function_ref<bool(int method, int id)> call) const;
  bool is_in_shard(const State& from, int method) const;
  void poll_now_and_then();
  /// Prepares a successor of a stored state to be stored.
  void tidy(State& state, const State& stored) const;

  const Setup& setup_;
  const PassRules& rules_;
  SolverCache& solver_;
  std::optional<std::uint32_t> published_;
  Recording* recording_ = nullptr;
  Reached reached_;
  Footprints footprints_;
  std::optional<ScalarsetWatch> scalarset_;
  MonitorScratch monitor_scratch_;
  State next_;
  std::unique_ptr<LazyReads> lazy_reads_; ///< Null unless the rules ask for it.
  unsigned ways_ = 0;
};

} // namespace handoff::search
