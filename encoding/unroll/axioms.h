// The axioms of c11 and tso, as conditions on an execution graph.
//
// A step that reads the last write of each cell and writes after it has no edge to an earlier step.
// So every execution that meets them can go on, and they take no prefix away.
#pragma once

#include "encoding/unroll/races.h"

namespace handoff::unrolling {

/// The accesses to each cell have a coherence order, which agrees with `happens_before`, and in
/// which no load reads a write that is later in time.
Term is_coherent(SymbolicGraph& graph, HappensBefore& happens_before);

/// No access of another thread comes between those of an atomic block.
Term has_atomic_blocks(SymbolicGraph& graph, const EarlyAccesses& early);

/// RC11's order on seq_cst accesses and fences, psc, has no cycle.
Term has_seq_cst_order(SymbolicGraph& graph, HappensBefore& happens_before,
                       const EarlyAccesses& early);

/// The global order of x86-TSO has no cycle.
Term has_total_store_order(SymbolicGraph& graph, std::span<const ClientEdge> edges,
                           std::span<const Access> misses);

/// SymbolicGraph::precedes_at_location(). A load that races with the first write of its location
/// is a fault whichever writes follow that, so no edge leaves it.
Term communicates(SymbolicGraph& graph, const EarlyAccesses& early, const Operation& first,
                  const Operation& second);

} // namespace handoff::unrolling
