#include "solver/search/properties/tail_graph.h"

#include <llvm/ADT/SCCIterator.h>
#include <llvm/ADT/STLExtras.h>

#include <map>

template <>
struct llvm::GraphTraits<handoff::search::TailGraph::Node*> {
  using NodeRef = handoff::search::TailGraph::Node*;
  using ChildIteratorType = std::vector<NodeRef>::iterator;

  // NOLINTNEXTLINE(readability-identifier-naming)
  static NodeRef getEntryNode(NodeRef node) { return node; }
  static ChildIteratorType child_begin(NodeRef node) { return node->successors.begin(); }
  static ChildIteratorType child_end(NodeRef node) { return node->successors.end(); }
};

namespace handoff::search {
namespace {

PassRules rules_of_tail(const Setup& setup, const PassRules& pass) {
  PassRules rules{.bounds = pass.bounds,
                  .keeps_history = pass.keeps_history,
                  .saturates = true,
                  .counted_loops = std::vector<bool>(setup.subject.loops),
                  .progress = pass.progress};
  rules.progress.value().is_tail = true;
  return rules;
}

} // namespace

TailGraph::TailGraph(const Setup& setup, const PassRules& rules, SolverCache& solver,
                     Endlessness sought)
    : sought_(sought), budget_(solver.budget()), rules_(rules_of_tail(setup, rules)),
      progress_(rules_.progress.value()), worker_(setup, rules_, solver) {}

bool TailGraph::may_recur(const State& state) const {
  const auto recurs = [&](const Thread& thread) {
    return thread.at != Thread::stuck && progress_.place_of(thread).may_recur();
  };
  return llvm::any_of(state.threads, recurs) &&
         (sought_ == Endlessness::no_return || llvm::all_of(state.threads, recurs));
}

void TailGraph::enter(State& state) {
  state.weak.reset();
  state.mix.clear();
  for (Thread& thread : state.threads) std::ranges::fill(thread.repeats, 0);
}

bool TailGraph::is_followed(const State& next, const Step& step, std::size_t threads) const {
  if (step.result != Step::Result::moved || next.threads.size() < threads) return false;
  const Thread& mover = next.threads[step.thread];
  return mover.at != Thread::stuck && progress_.place_of(mover).may_recur() &&
         (sought_ != Endlessness::no_return || !step.has_returned) &&
         (sought_ != Endlessness::deadlock || step.is_idle);
}

void TailGraph::expand(int index) {
  budget_.poll();
  load(index, state_);
  std::uint32_t count = 0;
  worker_.stepper.for_each_successor(state_, Moves::of_threads, [&](State& next, const Step& step) {
    const std::uint32_t ordinal = count++;
    if (!is_followed(next, step, state_.threads.size())) return true;
    const bool is_in_call = progress_.place_of(next.threads[step.thread]).is_in_call;
    worker_.canonicalizer.run(next, worker_.canonical_rules);
    const PackedState packed = worker_.packer.pack(next);
    int target = table_.find(packed);
    if (target < 0) {
      target = table_.insert(packed);
      nodes_.emplace_back();
    }
    // No step leads from a state of an earlier search to a new one.
    if (target < first_) return true;
    node(index).edges.push_back({index, target, ordinal, step.thread, is_in_call});
    node(index).successors.push_back(&node(target));
    return true;
  });
}

/// Gives the first state of each strongly connected component that has a cycle, in ascending order.
std::vector<int> TailGraph::number_components() {
  int components = 0;
  for (auto component = llvm::scc_begin(&nodes_.front()); !component.isAtEnd(); ++component)
    if (component.hasCycle()) {
      for (Node* member : *component) member->component = components;
      ++components;
    }
  std::vector<int> firsts;
  std::vector<bool> is_met(components);
  for (int index = first_; index < int(table_.size()); ++index)
    if (const int component = node(index).component; component >= 0 && !is_met[component]) {
      is_met[component] = true;
      firsts.push_back(index);
    }
  return firsts;
}

/// Stays in the component, unless that is -1. Empty if there is none.
std::vector<TailGraph::Edge>
TailGraph::shortest_path(int from, int component, llvm::function_ref<bool(const Edge&)> is_last) {
  std::map<int, const Edge*> reached_by{{from, nullptr}};
  std::vector<int> queue{from};
  for (std::size_t next = 0; next < queue.size(); ++next)
    for (const Edge& edge : node(queue[next]).edges) {
      if (component >= 0 && node(edge.to).component != component) continue;
      if (is_last(edge)) {
        std::vector<Edge> path;
        for (const Edge* at = &edge; at != nullptr; at = reached_by.at(at->from))
          path.push_back(*at);
        std::ranges::reverse(path);
        return path;
      }
      if (reached_by.emplace(edge.to, &edge).second) queue.push_back(edge.to);
    }
  return {};
}

/// To wait is a step too, so a cycle is fair if it has a step of every thread. Empty if the state
/// lies on none.
std::vector<TailGraph::Edge> TailGraph::fair_cycle(int from, std::size_t threads) {
  std::vector<Edge> cycle;
  const auto extend = [&](llvm::function_ref<bool(const Edge&)> is_wanted) {
    const auto path =
        shortest_path(cycle.empty() ? from : cycle.back().to, node(from).component, is_wanted);
    llvm::append_range(cycle, path);
    return !path.empty();
  };
  if (sought_ == Endlessness::no_return) {
    if (!extend([](const Edge& edge) { return edge.is_in_call; })) return {};
  } else {
    for (int thread = 0; thread < int(threads); ++thread) {
      const auto is_its = [&](const Edge& edge) { return edge.thread == thread; };
      if (llvm::none_of(cycle, is_its) && !extend(is_its)) return {};
    }
  }
  if (cycle.back().to != from) extend([&](const Edge& edge) { return edge.to == from; });
  return cycle;
}

std::optional<TailGraph::Lasso> TailGraph::find_lasso(const State& root,
                                                      llvm::function_ref<bool(State&)> counts) {
  first_ = table_.insert(worker_.packer.pack(root));
  if (first_ < 0) return std::nullopt;
  nodes_.clear();
  nodes_.emplace_back();
  for (int index = first_; index < int(table_.size()); ++index) expand(index);

  for (const int index : number_components()) {
    Lasso lasso{.cycle = fair_cycle(index, root.threads.size())};
    if (lasso.cycle.empty()) continue;
    load(index, state_);
    if (!counts(state_)) continue;
    if (index != first_)
      lasso.stem = shortest_path(first_, -1, [&](const Edge& edge) { return edge.to == index; });
    return lasso;
  }
  return std::nullopt;
}

} // namespace handoff::search
