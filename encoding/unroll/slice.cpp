#include "encoding/unroll/slice.h"

namespace handoff::unrolling {

Term slice_for(Terms& terms, const Run& run, Term goal) {
  std::vector<Term> kept{run.constraints};
  std::vector<Term> waiting{goal, run.constraints};
  TermSet seen;
  while (!waiting.empty()) {
    Term term = waiting.back();
    waiting.pop_back();
    if (term.is_based()) term = term.with_offset(0);
    if (!seen.insert(term).second) continue;
    if (term.is_node() && !term.node().operands.empty()) {
      waiting.insert(waiting.end(), term.node().operands.begin(), term.node().operands.end());
    } else if (const auto found = run.definitions.find(term); found != run.definitions.end()) {
      kept.push_back(found->second);
      waiting.push_back(found->second);
    }
  }
  return terms.all_of(kept);
}

} // namespace handoff::unrolling
