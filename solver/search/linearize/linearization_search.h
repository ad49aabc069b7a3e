// Searches a specification for one run whose history linearizes a given one.
//
// This is Wing and Gong's search with Lowe's memoisation, on symbolic states and for calls of any
// number of steps. A call starts as late and returns as early as it can, which the paper's
// Rearrangement Lemma allows.
#pragma once

#include "solver/search/linearize/specification_run.h"
#include "solver/search/state/canonical.h"
#include "solver/search/state/state_table.h"

#include <deque>

namespace handoff::search {

struct HistoryQuestion {
  std::vector<CallRecord> calls; ///< In the order in which they were called.
  Cells footprint;
  /// For a history that no library has vouched for: its actions must satisfy this contract.
  const std::vector<MethodCases>* contract = nullptr;
  /// Statics whose addresses the specification may choose.
  std::vector<StaticId> movable_statics;
  /// Unless empty, it takes the place of the times: for each call, all those that precede it. These
  /// are earlier in `calls`, and have returned.
  std::vector<llvm::SmallVector<int, 8>> predecessors;
  /// The run must end with every pending call waiting for ever.
  bool pending_calls_wait = false;
};

enum class Demands : std::uint8_t { forbidden, allowed };

struct RunEvent {
  int call; ///< Index into HistoryQuestion::calls.
  bool is_return;
};

struct SpecificationRun {
  TermList demands; ///< The run exists where these hold of the history's variables.
  std::uint32_t variables;
  std::vector<RunEvent> events;
};

class LinearizationSearch {
public:
  LinearizationSearch(const Program& specification, SolverCache& solver, int unroll,
                      bool is_symmetric);

  SolverCache& solver() const { return solver_; }
  std::optional<SpecificationRun> find(const HistoryQuestion& history,
                                       const PathCondition& path_condition, Demands demands);

  /// Of the last search, if it failed: whether a run was given up for a demand, or for a bound.
  bool met_demand() const { return met_demand_; }
  bool met_cut() const { return met_cut_; }
  /// Of the last search: whether the specification could start, and the latest time up to which
  /// it matched every return.
  bool could_start() const { return could_start_; }
  int furthest_time() const { return furthest_time_; }
  std::uint64_t states() const { return states_; }

private:
  /// `state.calls` calls have been admitted. Each is finished, or a thread, or waiting.
  struct Node {
    State state;
    llvm::SmallVector<int, 16> waiting;
    TermList demands;
    int last_event = -1;
    llvm::SmallVector<int, 16> candidates; ///< Calls yet to be tried here, the next one last.
  };
  struct Link {
    RunEvent event;
    int previous;
  };
  using Action = llvm::function_ref<Ending(Node&, Memory&)>;

  void for_each_outcome(const Node& from, Action action, llvm::function_ref<void(Node&)> visit);
  Ending start(Memory& memory);
  Ending advance(Node& node, Memory& memory, int call);
  Ending receive_call(Node& node, Memory& memory, int call, TermList& carried);
  Ending match_return(Memory& memory, Thread& thread);
  Ending accept_the_rest(Node& node, Memory& memory);
  int admit(Node& node) const;
  bool may_start(const Node& node, int call) const;
  bool is_new(Node& node);
  void list_candidates(Node& node) const;
  void push(Node& node);
  void note(Node& node, RunEvent event);
  SpecificationRun run_of(const Node& node) const;

  const Program& program_;
  SolverCache& solver_;
  int unroll_;
  bool is_symmetric_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  std::optional<ProgressRules> progress_; ///< Once a history needs them.
  StateTable seen_{Caching::covered};

  const HistoryQuestion* history_ = nullptr;
  std::vector<int> pending_rank_; ///< Numbers the pending calls that bring no memory; else -1.
  int idle_calls_ = 0;
  std::uint32_t inputs_ = 0;
  Demands demands_ = Demands::forbidden;
  int repeats_ = 0;
  std::deque<Node> stack_; ///< Never shrinks, so that its nodes keep their storage.
  std::size_t height_ = 0;
  Node next_;
  Node last_;
  std::vector<Link> events_;
  std::optional<SpecificationRun> found_;
  bool met_demand_ = false;
  bool met_cut_ = false;
  bool could_start_ = false;
  int furthest_time_ = 0;
  std::uint64_t states_ = 0;
};

} // namespace handoff::search
