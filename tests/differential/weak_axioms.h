// The axioms of c11 and tso on small concrete graphs, spelt out relation by relation.
//
// They share nothing with models/theory/execution_graph.cpp, and so test that file too.
#pragma once

#include "models/ir/routine.h"

#include <array>
#include <cstdint>
#include <vector>

namespace handoff::differential {

using EventSet = std::uint64_t;
constexpr int max_events = 64;
constexpr int no_event = -1;

constexpr EventSet only(int event) { return EventSet{1} << event; }

struct GraphEvent {
  enum class Kind : std::uint8_t { read, write, fence, entry, exit, mark };

  Kind kind = Kind::mark;
  int thread = 0;
  MemoryOrder order = MemoryOrder::plain;
  int location = -1;
  int source = no_event; ///< Of a read: its write, unless it reads the initial value.
  int rank = 0;          ///< Of a write, in modification order. The initial value has rank zero.
  int block = no_event;  ///< The first event of its atomic block.
  command::BeginAtomic::Fences fences{};
  bool needs_whole = false;
  bool may_be_stale = false;
  bool is_transfer = false; ///< It stands for a hand-over, `new`, `delete` or the client's write.
  bool goes_out = false;
  bool ends_location = false;
  EventSet follows = 0;   ///< Under tso: the losses of a cell that it faults on or gets again.
  EventSet waits_for = 0; ///< The client's edges into it.
};

/// The events are in an order that includes program order, reads-from and the client's edges.
using Graph = std::vector<GraphEvent>;

/// For each event, those that it is related to.
struct BitRelation {
  explicit BitRelation(int events) : size(events) {}

  bool has(int from, int to) const { return (rows[from] & only(to)) != 0; }

  int size;
  std::array<EventSet, max_events> rows{};
};

BitRelation c11_happens_before(const Graph& graph);
/// The closure of program order and the client's edges, with or without reads-from of stores.
BitRelation causal_order(const Graph& graph, bool with_reads_from);

bool meets_c11(const Graph& graph, const BitRelation& happens_before);
bool meets_tso(const Graph& graph);
bool has_race(const Graph& graph, const BitRelation& happens_before);

} // namespace handoff::differential
