// That a graph, whose edges are there under conditions, has no cycle.
//
// Nodes are eliminated one by one, and each path through one becomes an edge (Rankooh and Rintanen,
// AAAI 2022). The result is a Boolean circuit, so the skeleton of the formula decides it.
#pragma once

#include "encoding/unroll/workspace.h"

#include <set>

namespace handoff::unrolling {

class GuardedDigraph {
public:
  /// A thread, one of its atomic steps, and a part of that step.
  using Vertex = std::tuple<int, int, int>;
  static Vertex vertex_at(Point point, int part = 0) {
    return {point.thread, point.atomic_step, part};
  }

  /// An edge from a vertex to itself is dropped, as it lies inside an atomic step.
  void add_edge(Vertex from, Vertex to, Term condition = Term::truth(true));
  Term is_acyclic(Workspace& workspace) &&;

private:
  struct Neighbours {
    std::set<Vertex> sources;
    std::map<Vertex, std::vector<Term>> targets; ///< Each with the ways to get there.
  };

  std::map<Vertex, Neighbours> vertices_;
};

} // namespace handoff::unrolling
