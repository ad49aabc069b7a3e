// The loops of a control-flow graph: its strongly connected components, then those that remain in
// each without the edges to its header, and so on. A loop that `goto` makes may have many entries.
#pragma once

#include "models/ir/routine.h"

namespace handoff {

/// The reachable labels, so that every edge goes forward except those to the header of a loop from
/// inside it.
std::vector<Label> reverse_postorder(const Routine& routine);

struct LoopForest {
  struct Node {
    Label header;
    int parent = -1; ///< Has a smaller index.
  };

  std::vector<Node> loops;
  std::vector<int> innermost; ///< The loop of each label, or -1.

  /// Loop -1 is the whole routine.
  bool contains(int loop, Label label) const;
  /// The loop of which this is the header, or -1.
  int headed_by(Label label) const;
  /// The loops that an edge enters, innermost first.
  std::vector<int> entered(Label from, Label to) const;
};

LoopForest find_loops(const Routine& routine);

} // namespace handoff
