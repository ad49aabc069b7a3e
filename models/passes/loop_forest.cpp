// Finds all levels of the decomposition with one depth-first search and union-find, as in Havlak,
// "Nesting of reducible and irreducible loops", 1997.
#include "models/passes/loop_forest.h"

#include "models/passes/control_flow.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace handoff {
namespace {

struct DepthFirstTree {
  std::vector<Label> preorder;
  std::vector<Label> postorder;
  std::vector<int> first; ///< A label's place in the preorder, or -1.
  std::vector<int> end;   ///< Past the places of its descendants.

  bool is_ancestor(Label above, Label below) const {
    return first[above] <= first[below] && first[below] < end[above];
  }
};

DepthFirstTree search_depth_first(const Routine& routine) {
  DepthFirstTree tree;
  tree.first.assign(routine.code.size(), -1);
  tree.end.assign(routine.code.size(), -1);
  std::vector<std::pair<Label, std::vector<Label>>> stack;
  const auto discover = [&](Label label) {
    if (tree.first.at(label) >= 0) return;
    tree.first[label] = int(tree.preorder.size());
    tree.preorder.push_back(label);
    stack.emplace_back(label, successors(routine.code[label]));
  };
  discover(0);
  while (!stack.empty()) {
    auto& [label, unexplored] = stack.back();
    if (unexplored.empty()) {
      tree.end[label] = int(tree.preorder.size());
      tree.postorder.push_back(label);
      stack.pop_back();
    } else {
      const Label next = unexplored.back();
      unexplored.pop_back();
      discover(next);
    }
  }
  return tree;
}

/// Collapses each loop into its header, inner ones first.
class Collapser {
public:
  Collapser(const Routine& routine, const DepthFirstTree& tree)
      : tree_(tree), latches_(routine.code.size()), entries_(routine.code.size()),
        representative_(routine.code.size()), enclosing_(routine.code.size(), -1) {
    std::iota(representative_.begin(), representative_.end(), 0);
    for (const Label from : tree.preorder)
      for (const Label to : successors(routine.code[from]))
        (tree.is_ancestor(to, from) ? latches_ : entries_)[to].push_back(from);
    for (auto it = tree.preorder.rbegin(); it != tree.preorder.rend(); ++it) collapse(*it);
  }

  bool is_header(Label label) const { return !latches_[label].empty(); }
  /// The header of the innermost loop around the label, other than its own; or -1.
  Label enclosing(Label label) const { return enclosing_[label]; }

private:
  Label find(Label label) {
    while (representative_[label] != label)
      label = representative_[label] = representative_[representative_[label]];
    return label;
  }

  void collapse(Label header) {
    std::vector<Label> work = latches_[header];
    while (!work.empty()) {
      const Label member = find(work.back());
      work.pop_back();
      if (member == header) continue;
      representative_[member] = enclosing_[member] = header;
      for (const Label from : std::exchange(entries_[member], {}))
        (tree_.is_ancestor(header, from) ? work : entries_[header]).push_back(from);
    }
  }

  const DepthFirstTree& tree_;
  std::vector<std::vector<Label>> latches_; ///< The sources of back edges.
  std::vector<std::vector<Label>> entries_; ///< The sources of the other edges.
  std::vector<Label> representative_;
  std::vector<Label> enclosing_;
};

} // namespace

std::vector<Label> reverse_postorder(const Routine& routine) {
  std::vector<Label> order = search_depth_first(routine).postorder;
  std::reverse(order.begin(), order.end());
  return order;
}

bool LoopForest::contains(int loop, Label label) const {
  int around = innermost[label];
  while (around > loop) around = loops[around].parent;
  return around == loop;
}

int LoopForest::headed_by(Label label) const {
  const int loop = innermost[label];
  return loop >= 0 && loops[loop].header == label ? loop : -1;
}

std::vector<int> LoopForest::entered(Label from, Label to) const {
  std::vector<int> result;
  for (int loop = innermost[to]; !contains(loop, from); loop = loops[loop].parent)
    result.push_back(loop);
  return result;
}

LoopForest find_loops(const Routine& routine) {
  const DepthFirstTree tree = search_depth_first(routine);
  const Collapser collapsed(routine, tree);
  LoopForest forest;
  forest.innermost.assign(routine.code.size(), -1);
  for (auto it = tree.postorder.rbegin(); it != tree.postorder.rend(); ++it) {
    const Label header = collapsed.enclosing(*it);
    int loop = header < 0 ? -1 : forest.innermost[header];
    if (collapsed.is_header(*it)) {
      forest.loops.push_back({*it, loop});
      loop = int(forest.loops.size()) - 1;
    }
    forest.innermost[*it] = loop;
  }
  return forest;
}

} // namespace handoff
