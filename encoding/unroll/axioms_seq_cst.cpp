// RC11's psc, with the scb of C++20 and GenMC: po | rf | mo | rb | hb at one location | po;hb;po.
//
// Its edges within a thread are program order, and those between threads are built here.
#include "encoding/unroll/axioms.h"

#include "encoding/unroll/cycles.h"

namespace handoff::unrolling {
namespace {

class SeqCstOrder {
public:
  SeqCstOrder(SymbolicGraph& graph, HappensBefore& happens_before, const EarlyAccesses& early)
      : graph_(graph), terms_(graph.terms), happens_before_(happens_before), early_(early) {}

  Term is_acyclic() {
    for (const Operation* access : graph_.accesses)
      for (const std::size_t index : access->earlier_in_block)
        if (const Operation& earlier = graph_.operations[index];
            earlier.space != access->space || earlier.address != access->address)
          wide_blocks_.insert(GuardedDigraph::vertex_at(access->at));
    std::vector<std::pair<const Operation*, Term>> members;
    std::set<GuardedDigraph::Vertex> steps;
    for (const Operation& operation : graph_.operations) {
      const Term is_member = terms_.both(
          graph_.is_reached(operation),
          graph_.has_order(operation, [](MemoryOrder it) { return it == MemoryOrder::seq_cst; }));
      if (is_member.is_false()) continue;
      members.emplace_back(&operation, is_member);
      steps.insert(vertex_of(operation));
    }
    GuardedDigraph psc;
    for (const GuardedDigraph::Vertex& step : steps)
      if (const auto next = steps.upper_bound(step);
          next != steps.end() && std::get<0>(*next) == std::get<0>(step))
        psc.add_edge(step, *next);
    for (const auto& [first, has_first] : members) {
      graph_.workspace.preparation.poll();
      for (const auto& [second, has_second] : members)
        if (first->at.thread != second->at.thread)
          psc.add_edge(vertex_of(*first), vertex_of(*second),
                       terms_.all_of(std::array{has_first, has_second, edge(*first, *second)}));
    }
    return std::move(psc).is_acyclic(graph_.workspace);
  }

private:
  using Pair = std::pair<const Operation*, const Operation*>;

  /// A block with several cells is one vertex, but the halves of a read-modify-write are two.
  GuardedDigraph::Vertex vertex_of(const Operation& operation) const {
    const GuardedDigraph::Vertex block = GuardedDigraph::vertex_at(operation.at);
    if (wide_blocks_.contains(block)) return block;
    return GuardedDigraph::vertex_at(operation.at, operation.at.index);
  }

  Term happens_before(const Operation& first, const Operation& second) {
    return happens_before_(first.at, second.at);
  }

  /// The last step of happens-before to or from a fence is always one of scb, so it needs no case.
  Term edge(const Operation& first, const Operation& second) {
    const Term is_ordered = happens_before(first, second);
    std::vector<Term> ways;
    if (first.is_access() && second.is_access()) {
      if (second.kind == Operation::Kind::store)
        ways.push_back(communicates(graph_, early_, first, second));
      if (!is_ordered.is_false())
        ways.insert(ways.end(), {terms_.both(is_ordered, graph_.same_location(first, second)),
                                 goes_around(first, second)});
      return terms_.any_of(ways);
    }
    ways.push_back(is_ordered);
    if (second.kind == Operation::Kind::store) ways.push_back(fence_to_store(first, second));
    if (second.kind == Operation::Kind::load) ways.push_back(fence_to_load(first, second));
    if (first.kind == Operation::Kind::store) ways.push_back(is_read_before(first, second));
    if (second.kind == Operation::Kind::fence)
      for (const Operation* store : graph_.stores) {
        const Term is_before = happens_before(*store, second);
        ways.push_back(first.is_access()
                           ? terms_.both(communicates(graph_, early_, first, *store), is_before)
                           : terms_.both(terms_.either(fence_to_store(first, *store),
                                                       terms_.both(graph_.is_reached(*store),
                                                                   happens_before(first, *store))),
                                         terms_.either(is_before, store_to_fence(*store, second))));
      }
    return terms_.any_of(ways);
  }

  /// hb; (mo | rb)
  Term fence_to_store(const Operation& fence, const Operation& store) {
    const auto [known, is_new] = through_fences_.try_emplace({&fence, &store});
    if (!is_new) return known->second;
    std::vector<Term> ways;
    for (const Operation* access : graph_.accesses)
      if (const Term precedes = communicates(graph_, early_, *access, store); !precedes.is_false())
        ways.push_back(terms_.both(happens_before(fence, *access), precedes));
    return known->second = terms_.any_of(ways);
  }

  /// mo?; rf; hb
  Term store_to_fence(const Operation& store, const Operation& fence) {
    const auto [known, is_new] = through_fences_.try_emplace({&store, &fence});
    if (!is_new) return known->second;
    std::vector<Term> ways;
    for (const Operation* load : graph_.loads)
      if (const Term precedes = graph_.precedes_at_location(store, *load); !precedes.is_false())
        ways.push_back(terms_.both(precedes, happens_before(*load, fence)));
    return known->second = terms_.any_of(ways);
  }

  /// po; hb; po
  Term goes_around(const Operation& first, const Operation& second) {
    Point after = first.at;
    Point before = second.at;
    ++after.index;
    --before.index;
    return happens_before_(after, before);
  }

  /// hb; rf
  Term fence_to_load(const Operation& fence, const Operation& load) {
    std::vector<Term> ways;
    for (const Source& source : graph_.stores_read_by(load))
      ways.push_back(terms_.both(happens_before(fence, *source.operation), source.is_latest));
    return terms_.any_of(ways);
  }

  /// rf; hb
  Term is_read_before(const Operation& store, const Operation& fence) {
    std::vector<Term> ways;
    for (const Operation* load : graph_.loads)
      for (const Source& source : graph_.stores_read_by(*load))
        if (source.operation == &store)
          ways.push_back(terms_.all_of(std::array{graph_.is_reached(*load), source.is_latest,
                                                  happens_before(*load, fence)}));
    return terms_.any_of(ways);
  }

  SymbolicGraph& graph_;
  Terms& terms_;
  HappensBefore& happens_before_;
  const EarlyAccesses& early_;
  std::set<GuardedDigraph::Vertex> wide_blocks_;
  std::map<Pair, Term> through_fences_;
};

} // namespace

Term has_seq_cst_order(SymbolicGraph& graph, HappensBefore& happens_before,
                       const EarlyAccesses& early) {
  return SeqCstOrder(graph, happens_before, early).is_acyclic();
}

} // namespace handoff::unrolling
