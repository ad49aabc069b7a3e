// Where the chain of release and acquire breaks between two accesses that race.
#pragma once

#include "models/theory/execution_graph.h"

#include <optional>
#include <vector>

namespace handoff {

/// A read of another thread's write that does not synchronise the two.
struct BrokenLink {
  int write;
  int read;
  bool lacks_release;
  bool lacks_acquire;
};

/// The links to mend so that `earlier` happens before `later` under c11, with as few changes as can
/// be. Nothing if no chain of atomic accesses leads there. The graph must be in execution order.
std::optional<std::vector<BrokenLink>> find_broken_links(const ExecutionGraph& graph, int earlier,
                                                         int later);

} // namespace handoff
