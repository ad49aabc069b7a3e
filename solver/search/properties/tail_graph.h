// The steps by which an execution could go on for ever, and the cycles among them.
//
// The tail of an execution makes no calls, and under weak memory reads the latest writes. Its
// states are folded only when they are equal, with each thread in its place, since a cycle through
// a state that merely covers another need not be real.
#pragma once

#include "solver/search/explore/worker.h"

#include <deque>

namespace handoff::search {

/// Which endless executions are sought.
enum class Endlessness : std::uint8_t {
  hang,      ///< Every thread keeps running.
  deadlock,  ///< The same, but they only wait and read.
  no_return, ///< A thread in a call keeps running, and no call returns.
};

class TailGraph {
public:
  struct Edge {
    int from; ///< Indices of states.
    int to;
    std::uint32_t ordinal;
    int thread; ///< Its index.
    bool is_in_call;
  };

  struct Lasso {
    std::vector<Edge> stem;
    std::vector<Edge> cycle;
  };

  /// `rules` are those of the pass whose states it starts from.
  TailGraph(const Setup& setup, const PassRules& rules, SolverCache& solver, Endlessness sought);

  /// Whether the state could lie on a cycle of the kind that is sought, judged by its labels.
  bool may_recur(const State& state) const;

  /// Turns a state of the pass into one of the tail, but for its normal form.
  static void enter(State& state);

  /// A lasso from a state in normal form, to a cycle whose first state passes the test. Cycles that
  /// an earlier search has passed over are not looked at again.
  std::optional<Lasso> find_lasso(const State& root, llvm::function_ref<bool(State&)> counts);

  void clear() { table_.clear(); }
  void load(int index, State& state) const { worker_.packer.unpack(table_[index], state); }
  Worker& worker() { return worker_; }
  const Reached& reached() const { return worker_.stepper.reached(); }

  struct Node {
    std::vector<Edge> edges; ///< To the nodes of this search.
    std::vector<Node*> successors;
    int component = -1;
  };

private:
  void expand(int index);
  bool is_followed(const State& next, const Step& step, std::size_t threads) const;
  Node& node(int index) { return nodes_[index - first_]; }
  std::vector<int> number_components();
  std::vector<Edge> shortest_path(int from, int component,
                                  llvm::function_ref<bool(const Edge&)> is_last);
  std::vector<Edge> fair_cycle(int from, std::size_t threads);

  Endlessness sought_;
  const Budget& budget_;
  PassRules rules_;
  const ProgressRules& progress_;
  Worker worker_;
  StateTable table_{Caching::equal};
  int first_ = 0; ///< The index of the first state of the current search.
  std::deque<Node> nodes_;
  State state_;
};

} // namespace handoff::search
