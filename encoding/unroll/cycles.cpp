#include "encoding/unroll/cycles.h"

namespace handoff::unrolling {

void GuardedDigraph::add_edge(Vertex from, Vertex to, Term condition) {
  if (from == to || condition.is_false()) return;
  vertices_[from].targets[to].push_back(condition);
  vertices_[to].sources.insert(from);
}

Term GuardedDigraph::is_acyclic(Workspace& workspace) && {
  Terms& terms = workspace.terms;
  std::vector<Term> cycles;
  while (!vertices_.empty()) {
    workspace.preparation.poll();
    const auto removed =
        vertices_.extract(std::ranges::min_element(vertices_, {}, [](const auto& it) {
          return it.second.sources.size() * it.second.targets.size();
        }));
    std::vector<std::pair<Vertex, Term>> exits;
    for (const auto& [target, ways] : removed.mapped().targets) {
      vertices_[target].sources.erase(removed.key());
      exits.emplace_back(target, terms.any_of(ways));
    }
    for (const Vertex& source : removed.mapped().sources) {
      const Term enters = terms.any_of(vertices_[source].targets.extract(removed.key()).mapped());
      for (const auto& [target, leaves] : exits)
        if (target == source)
          cycles.push_back(terms.both(enters, leaves));
        else
          add_edge(source, target, terms.both(enters, leaves));
    }
  }
  return terms.negate(terms.any_of(cycles));
}

} // namespace handoff::unrolling
