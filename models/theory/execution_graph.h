// Execution graphs, and the axioms that say which of them a memory model allows.
#pragma once

#include "models/theory/memory_model.h"

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace handoff {

struct MemoryEvent {
  enum class Kind : std::uint8_t {
    read,
    write,
    fence,
    action, ///< A call or a return. It touches no memory, but the client can synchronise it.
  };
  static constexpr int none = -1;

  Kind kind = Kind::action;
  MemoryOrder order = MemoryOrder::plain;
  int thread = 0; ///< The events of thread 0, the initialiser, happen before all others.
  int location = none;
  /// Of a read: the index of its write, or `none` for the value that the location started with.
  int reads_from = none;
  /// Of a write: its place in the modification order of its location. Larger is later.
  int rank = 0;
  /// The events of one atomic block or read-modify-write have the same number.
  int block = none;

  friend bool operator==(const MemoryEvent&, const MemoryEvent&) = default;
};

struct ExecutionGraph {
  /// Those of one thread are in program order. Threads may be interleaved in any way.
  std::vector<MemoryEvent> events;
  /// What the client adds to happens-before, as pairs of indices: a return and a later call.
  std::vector<std::pair<int, int>> synchronisations;
};

/// Whether the graph satisfies the axioms of c11 or tso. A data race does not count against it.
bool is_consistent(const ExecutionGraph& graph, MemoryModel model);
/// The name of an axiom that it breaks, if there is one.
std::optional<std::string_view> broken_axiom(const ExecutionGraph& graph, MemoryModel model);

} // namespace handoff
