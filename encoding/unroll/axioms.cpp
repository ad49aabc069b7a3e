#include "encoding/unroll/axioms.h"

#include "encoding/unroll/cycles.h"

namespace handoff::unrolling {
namespace {

bool is_load(const Operation& operation) { return operation.kind == Operation::Kind::load; }

/// Collects what must not happen.
class CoherenceAxioms {
public:
  CoherenceAxioms(SymbolicGraph& graph, HappensBefore& happens_before)
      : graph_(graph), terms_(graph.terms), happens_before_(happens_before), writes_(graph.writes) {
    for (const Operation* gain : graph.gains)
      if (!Visibility::comes_first(*gain, *gain)) writes_.push_back(gain);
  }

  Term run() {
    for (const Operation* access : graph_.accesses) {
      graph_.workspace.preparation.poll();
      std::vector<const Operation*> rivals;
      for (const Operation* write : writes_)
        if (write != access && !graph_.same_cell(*access, *write).is_false())
          rivals.push_back(write);
      // Time is such an order already.
      if (keeps_time(access) &&
          std::ranges::all_of(rivals, std::bind_front(&CoherenceAxioms::keeps_time, this)))
        continue;
      forbid_cycles(*access, rivals);
      for (const Operation* write : rivals)
        if (write->is_access() && write->at.thread != access->at.thread) relate(*access, *write);
      if (is_load(*access) && !keeps_time(access)) forbid_reading_backwards(*access, rivals);
    }
    return terms_.negate(terms_.any_of(forbidden_));
  }

private:
  bool keeps_time(const Operation* operation) const {
    return graph_.visibility.keeps_time(*operation);
  }
  Term precedes(const Operation& first, const Operation& second) {
    return graph_.precedes_at_cell(first, second);
  }
  template <class... Conditions>
  void forbid(Conditions... conditions) {
    forbidden_.push_back(terms_.all_of(std::array{conditions...}));
  }

  /// A cycle has a shortest one of three accesses, at most one of which is a load.
  void forbid_cycles(const Operation& access, std::span<const Operation* const> rivals) {
    for (const Operation* second : rivals)
      for (const Operation* third : rivals)
        if (second != third && !(keeps_time(&access) && keeps_time(second) && keeps_time(third)))
          forbid(precedes(access, *second), precedes(*second, *third), precedes(*third, access));
  }

  void relate(const Operation& access, const Operation& store) {
    if (keeps_time(&access) && keeps_time(&store)) return;
    forbid(happens_before_(store.at, access.at), precedes(access, store));
    if (!is_load(access)) return;
    forbid(happens_before_(access.at, store.at), precedes(store, access));
    if (keeps_time(&store)) return;
    // A store that is made after the load, and precedes it, precedes the store that it read too.
    std::vector<Term> is_overwritten;
    for (const Source& source : graph_.stores_read_by(access))
      if (source.operation != &store)
        is_overwritten.push_back(terms_.both(source.is_latest, precedes(store, *source.operation)));
    forbid(precedes(store, access), graph_.order.before(access.at, store.at),
           terms_.negate(terms_.any_of(is_overwritten)));
  }

  /// A plain load that does not race happens after the store that it reads, so it needs no rule.
  void forbid_reading_backwards(const Operation& load, std::span<const Operation* const> rivals) {
    for (const Operation* earlier : graph_.loads) {
      if (keeps_time(earlier) || graph_.same_cell(*earlier, load).is_false()) continue;
      const Term is_earlier = happens_before_(earlier->at, load.at);
      if (is_earlier.is_false()) continue;
      for (const Operation* write : rivals)
        if (write->is_access())
          forbid(is_earlier, precedes(*write, *earlier), precedes(load, *write));
    }
  }

  SymbolicGraph& graph_;
  Terms& terms_;
  HappensBefore& happens_before_;
  std::vector<const Operation*> writes_;
  std::vector<Term> forbidden_;
};

/// For blocks that touch several cells: communication has no cycle through whole atomic steps.
Term has_acyclic_steps(SymbolicGraph& graph, const EarlyAccesses& early) {
  GuardedDigraph steps;
  for (const Operation* second : graph.accesses) {
    // A thread can read its own write before the others can, so no edge leads to such a load.
    std::vector<Term> own_writes;
    if (is_load(*second))
      for (const Source& source : graph.stores_read_by(*second))
        if (source.operation->at.thread == second->at.thread)
          own_writes.push_back(source.is_latest);
    const Term is_ordered = graph.terms.negate(graph.terms.any_of(own_writes));
    for (const Operation* first : graph.accesses)
      steps.add_edge(GuardedDigraph::vertex_at(first->at), GuardedDigraph::vertex_at(second->at),
                     graph.terms.both(is_ordered, communicates(graph, early, *first, *second)));
  }
  return std::move(steps).is_acyclic(graph.workspace);
}

/// Whether the operation is a full fence under tso, or shows that its block needs a locked
/// instruction: one that updates memory and is not all plain.
Term drains_buffer(SymbolicGraph& graph, const Operation& operation) {
  if (!operation.is_access() || !operation.is_in_block)
    return !is_load(operation) && operation.order == MemoryOrder::seq_cst
               ? graph.is_reached(operation)
               : Term::truth(false);
  using enum command::BeginAtomic::Fences;
  if (operation.fences == never) return Term::truth(false);
  std::vector<Term> is_atomic;
  std::vector<Term> updates;
  const auto add = [&](const Operation& access) {
    if (access.order != MemoryOrder::plain) is_atomic.push_back(graph.is_reached(access));
    if (!is_load(access) ||
        (access.fences == if_it_updates && access.is_whole && access.earlier_in_block.empty()))
      updates.push_back(graph.is_reached(access));
  };
  add(operation);
  for (const std::size_t earlier : operation.earlier_in_block) add(graph.operations[earlier]);
  return graph.terms.both(graph.terms.any_of(is_atomic), graph.terms.any_of(updates));
}

/// Whether the access is a store, or a load that its block does only as its stores reach memory. In
/// a locked block the difference does not show, so the usual ones need no condition.
Term waits_in_buffer(SymbolicGraph& graph, const Operation& access) {
  if (!is_load(access)) return Term::truth(true);
  std::vector<Term> stores;
  if (access.order == MemoryOrder::plain || access.fences == command::BeginAtomic::Fences::never)
    for (const Operation* store : graph.stores)
      if (graph.is_earlier_in_block(access, *store) || graph.is_earlier_in_block(*store, access))
        stores.push_back(graph.is_reached(*store));
  return graph.terms.any_of(stores);
}

} // namespace

Term communicates(SymbolicGraph& graph, const EarlyAccesses& early, const Operation& first,
                  const Operation& second) {
  if (is_load(first) && is_load(second)) return Term::truth(false);
  const Term precedes = graph.precedes_at_location(first, second);
  const auto is_early = early.find(&first);
  return is_load(first) && is_early != early.end()
             ? graph.terms.both(precedes, graph.terms.negate(is_early->second))
             : precedes;
}

Term is_coherent(SymbolicGraph& graph, HappensBefore& happens_before) {
  return CoherenceAxioms(graph, happens_before).run();
}

Term has_atomic_blocks(SymbolicGraph& graph, const EarlyAccesses& early) {
  Terms& terms = graph.terms;
  std::vector<Term> intrusions;
  for (const Operation* last : graph.accesses)
    for (const std::size_t index : last->earlier_in_block) {
      const Operation& first = graph.operations[index];
      if (first.space != last->space || first.address != last->address)
        return has_acyclic_steps(graph, early);
      for (const Operation* other : graph.accesses)
        if (other->at.thread != last->at.thread && !(is_load(*other) && is_load(*last)))
          intrusions.push_back(terms.both(communicates(graph, early, first, *other),
                                          communicates(graph, early, *other, *last)));
    }
  return terms.negate(terms.any_of(intrusions));
}

Term has_total_store_order(SymbolicGraph& graph, std::span<const ClientEdge> edges,
                           std::span<const Access> misses) {
  // Each atomic step has a way in and a way out, for its loads and for its stores. A call is like a
  // load, and a return like a store. Only a fence leads from stores to loads.
  enum Part : std::uint8_t { loads_in, loads_out, stores_in, stores_out };
  const auto vertex = [](const Access& it, Part part) {
    return GuardedDigraph::vertex_at(it.at, part);
  };
  GuardedDigraph global;
  std::map<std::pair<int, int>, const Operation*> steps;
  for (const Operation& operation : graph.operations) {
    steps[{operation.at.thread, operation.at.atomic_step}] = &operation;
    global.add_edge(vertex(operation, stores_in), vertex(operation, loads_out),
                    drains_buffer(graph, operation));
  }
  const Operation* previous = nullptr;
  for (const auto& [place, step] : steps) {
    global.add_edge(vertex(*step, loads_in), vertex(*step, loads_out));
    global.add_edge(vertex(*step, loads_in), vertex(*step, stores_out));
    global.add_edge(vertex(*step, stores_in), vertex(*step, stores_out));
    if (previous != nullptr && previous->at.thread == step->at.thread) {
      global.add_edge(vertex(*previous, loads_out), vertex(*step, loads_in));
      global.add_edge(vertex(*previous, stores_out), vertex(*step, stores_in));
    }
    previous = step;
  }

  for (const ClientEdge& edge : edges)
    global.add_edge(vertex(*edge.exit, stores_out), vertex(*edge.entry, loads_in), edge.condition);
  // Giving up a cell is like a store, and finding that it has gone, or getting it again, like a
  // load.
  const auto follow_losses = [&](const Access& later) {
    for (const Operation* loss : graph.losses) {
      if (loss->at.thread == later.at.thread) continue;
      Origins& origins = graph.workspace.origins;
      const Term is_same = origins.same(origins.of(loss->address), origins.of(later.address));
      if (!is_same.is_false())
        global.add_edge(vertex(*loss, stores_out), vertex(later, loads_in),
                        graph.terms.all_of(std::array{graph.is_reached(later), is_same,
                                                      graph.has_happened(*loss, later)}));
    }
  };
  for (const Access& miss : misses) follow_losses(miss);
  for (const Operation* gain : graph.gains) follow_losses(*gain);
  const auto add_overwrites = [&](const Operation& first, Part out, Term applies) {
    for (const Operation* write : graph.writes)
      if (write->at.thread != first.at.thread)
        global.add_edge(vertex(first, out), vertex(*write, stores_in),
                        graph.terms.both(applies, graph.losses_are_stores
                                                      ? graph.precedes_at_cell(first, *write)
                                                      : graph.precedes_at_location(first, *write)));
  };
  for (const Operation* write : graph.writes)
    if (write->is_transfer()) add_overwrites(*write, stores_out, Term::truth(true));
  for (const Operation* access : graph.accesses) {
    graph.workspace.preparation.poll();
    const auto add_edges = [&](Part in, Part out, Term applies) {
      if (applies.is_false()) return;
      add_overwrites(*access, out, applies);
      if (!is_load(*access)) return;
      for (const Source& source : graph.stores_read_by(*access))
        if (source.operation->at.thread != access->at.thread)
          global.add_edge(
              vertex(*source.operation, stores_out), vertex(*access, in),
              graph.terms.all_of(std::array{applies, graph.is_reached(*access), source.is_latest}));
      if (!graph.losses_are_stores) return;
      // To a load that has not seen it, the return of a cell is like a store.
      for (const Operation* gain : graph.gains)
        if (gain->at.thread != access->at.thread)
          global.add_edge(vertex(*access, out), vertex(*gain, stores_in),
                          graph.terms.both(applies, graph.precedes_at_cell(*access, *gain)));
      for (const Operation* loss : graph.losses)
        if (loss->at.thread != access->at.thread)
          global.add_edge(vertex(*loss, stores_out), vertex(*access, in),
                          graph.terms.both(applies, graph.precedes_at_cell(*loss, *access)));
    };
    const Term waits = waits_in_buffer(graph, *access);
    add_edges(stores_in, stores_out, waits);
    add_edges(loads_in, loads_out, graph.terms.negate(waits));
  }
  return std::move(global).is_acyclic(graph.workspace);
}

} // namespace handoff::unrolling
