// Happens-before between the operations of an execution graph.
//
// A path between threads leaves one at a release and enters another at an acquire. So it is enough
// to know, for each release, which loads and calls have learnt of it. That is defined by recursion
// over reads-from and the client's edges, which go forward in time, so it has exactly one solution.
#pragma once

#include "encoding/unroll/graph.h"

namespace handoff::unrolling {

/// The client makes an exit of one thread happen before an entry of another.
struct ClientEdge {
  const Operation* exit;
  const Operation* entry;
  Term condition;
};

class HappensBefore {
public:
  /// What orders two threads, beside the client's edges.
  enum class Through : std::uint8_t { nothing, synchronises_with, reads_from };

  /// It adds to `definitions` as it is asked.
  HappensBefore(SymbolicGraph& graph, std::span<const ClientEdge> edges, Through through,
                TermMap<Term>& definitions);

  /// Of two places that are reached. It includes what an operation at `second` acquires.
  Term operator()(Point first, Point second);

private:
  /// For each operation, whether its thread has by then learnt of one release, or of a later
  /// release of the same thread.
  using Knowledge = std::vector<Term>;

  Term acquires_at(const Operation& operation);
  bool releases_at(const Operation& operation) const;
  bool carries(const Operation& access) const;
  const Knowledge& knowledge_of(std::size_t release);
  Knowledge spread(std::size_t release, const std::vector<Term>& received, std::vector<Term>& sent);
  Term arrives_at(const Operation& operation, const std::vector<Term>& sent);
  std::size_t index_of(const Operation& operation) const {
    return std::size_t(&operation - operations_.data());
  }

  SymbolicGraph& graph_;
  Terms& terms_;
  const std::vector<Operation>& operations_;
  std::span<const ClientEdge> edges_;
  Through through_;
  TermMap<Term>& definitions_;
  std::vector<Term> acquires_; ///< For each operation, that it is reached and acquires.
  std::map<std::size_t, Knowledge> knowledge_;
};

} // namespace handoff::unrolling
