// The happens-before order of an execution graph, built event by event.
#pragma once

#include "models/theory/execution_graph.h"
#include "models/theory/relation.h"

namespace handoff {

/// The transitive closure of program order, the client's edges, and some of reads-from.
class HappensBefore {
public:
  enum class Through : std::uint8_t {
    release_and_acquire, ///< C11's synchronises-with.
    every_read,
    no_read,
  };

  explicit HappensBefore(Through through) : through_(through) {}

  /// Works out what happens before the event, or does so again. That must be known already for the
  /// initialiser's events, its thread's earlier ones, its write, and the sources of its edges.
  void add(const ExecutionGraph& graph, int event);

  bool operator()(int earlier, int later) const { return order_.has(earlier, later); }
  const Relation& relation() const { return order_; }

private:
  void follow(int earlier, int event);
  void acquire(const MemoryEvent& read, int event);
  void release(const ExecutionGraph& graph, int write);

  Through through_;
  Relation order_;
  /// Relates to each write what happens before an acquire that reads from it.
  Relation released_;
  std::vector<int> previous_; ///< The event before each one in its thread.
};

/// Whether two events race unless happens-before orders them.
bool conflict(const MemoryEvent& first, const MemoryEvent& second);

} // namespace handoff
