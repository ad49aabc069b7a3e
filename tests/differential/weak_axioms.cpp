#include "weak_axioms.h"

#include <bit>

namespace handoff::differential {
namespace {

using EventKind = GraphEvent::Kind;

BitRelation operator|(BitRelation left, const BitRelation& right) {
  for (int from = 0; from < left.size; ++from) left.rows[from] |= right.rows[from];
  return left;
}

BitRelation operator&(BitRelation left, const BitRelation& right) {
  for (int from = 0; from < left.size; ++from) left.rows[from] &= right.rows[from];
  return left;
}

/// Composition.
BitRelation operator*(const BitRelation& left, const BitRelation& right) {
  BitRelation both(left.size);
  for (int from = 0; from < left.size; ++from)
    for (EventSet rest = left.rows[from]; rest != 0; rest &= rest - 1)
      both.rows[from] |= right.rows[std::countr_zero(rest)];
  return both;
}

BitRelation closure(BitRelation relation) {
  for (int middle = 0; middle < relation.size; ++middle)
    for (int from = 0; relation.rows[middle] != 0 && from < relation.size; ++from)
      if (relation.has(from, middle)) relation.rows[from] |= relation.rows[middle];
  return relation;
}

bool is_irreflexive(const BitRelation& relation) {
  for (int event = 0; event < relation.size; ++event)
    if (relation.has(event, event)) return false;
  return true;
}

/// The basic relations of a graph, under their usual names.
class Relations {
public:
  explicit Relations(const Graph& graph) : graph_(graph), size_(int(graph.size())) {
    for (int to = 0; to < size_; ++to) {
      const GraphEvent& second = graph[to];
      if (second.source != no_event) rf.rows[second.source] |= only(to);
      for (int from = 0; from < size_; ++from) add_pair(from, graph[from], to, second);
    }
  }

  /// The identity on the events that pass the test.
  template <class Test>
  BitRelation where(const Test& test) const {
    BitRelation identity(size_);
    for (int event = 0; event < size_; ++event)
      if (test(graph_[event])) identity.rows[event] = only(event);
    return identity;
  }

  BitRelation maybe(const BitRelation& relation) const {
    return relation | where([](const GraphEvent&) { return true; });
  }

  /// With each atomic block among `whole` taken for one event.
  bool is_acyclic(const BitRelation& relation, EventSet whole = ~EventSet{0}) const {
    const auto node = [&](int event) {
      const int first = graph_[event].block;
      return first != no_event && (whole & only(event)) != 0
                 ? first + std::countr_zero(whole >> first)
                 : event;
    };
    BitRelation contracted(size_);
    for (int from = 0; from < size_; ++from)
      for (EventSet rest = relation.rows[from]; rest != 0; rest &= rest - 1)
        if (const int to = node(std::countr_zero(rest)); to != node(from))
          contracted.rows[node(from)] |= only(to);
    return is_irreflexive(closure(contracted));
  }

  /// With each block taken for one event, and no edge to a read of its thread's own write.
  bool has_atomic_blocks(BitRelation communication, EventSet whole = ~EventSet{0}) const {
    EventSet forwarded = 0;
    for (int write = 0; write < size_; ++write) forwarded |= rf.rows[write] & po.rows[write];
    for (EventSet& row : communication.rows) row &= ~forwarded;
    return is_acyclic(communication, whole);
  }

private:
  void add_pair(int from, const GraphEvent& first, int to, const GraphEvent& second) {
    const auto add = [&](BitRelation& relation, bool holds) {
      relation.rows[from] |= holds ? only(to) : 0;
    };
    add(po, from < to && first.thread == second.thread);
    add(client, (second.waits_for & only(from)) != 0);
    if (first.location < 0 || first.location != second.location) return;
    add(loc, true);
    if (second.kind != EventKind::write) return;
    if (first.kind == EventKind::write) return add(mo, first.rank < second.rank);
    add(rb, first.source == no_event || graph_[first.source].rank < second.rank);
    add(rmw, from < to && first.block != no_event && first.block == second.block);
  }

  const Graph& graph_;
  int size_;

public:
  BitRelation po{size_}, rf{size_}, mo{size_}, rb{size_}, rmw{size_}, loc{size_}, client{size_};
};

bool is_fence(const GraphEvent& it) { return it.kind == EventKind::fence; }
bool is_atomic_access(const GraphEvent& it) {
  return it.location >= 0 && it.order != MemoryOrder::plain;
}

EventSet blocks_of_several_locations(const Graph& graph) {
  EventSet firsts = 0;
  for (const GraphEvent& one : graph)
    for (const GraphEvent& other : graph)
      if (one.block != no_event && one.block == other.block && one.location >= 0 &&
          one.location < other.location)
        firsts |= only(one.block);
  EventSet members = 0;
  for (int event = 0; event < int(graph.size()); ++event)
    if (graph[event].block != no_event && (firsts & only(graph[event].block)) != 0)
      members |= only(event);
  return members;
}

struct TsoBlocks {
  EventSet atomic = 0; ///< The events of blocks that are not all plain.
  EventSet locked = 0; ///< Of those that also update memory, and may fence.
  EventSet storing = 0;
  EventSet apart = 0; ///< The losses and returns in blocks that otherwise only load.
};

TsoBlocks blocks_under_tso(const Graph& graph) {
  TsoBlocks blocks;
  for (int first = 0; first < int(graph.size()); ++first) {
    EventSet members = 0;
    bool is_atomic = false;
    bool updates = false;
    bool stores = false;
    bool has_fence = false;
    EventSet writes = 0;
    bool has_access = false;
    for (int event = first; event < int(graph.size()) && graph[event].block == first; ++event) {
      const GraphEvent& it = graph[event];
      is_atomic |= is_atomic_access(it);
      writes |= it.kind == EventKind::write ? only(event) : 0;
      has_fence |= is_fence(it) && it.order == MemoryOrder::seq_cst;
      stores |= it.kind == EventKind::write && !it.is_transfer;
      updates |= !has_access && it.needs_whole;
      has_access |= it.location >= 0 && !it.is_transfer;
      members |= only(event);
    }
    blocks.atomic |= is_atomic ? members : 0;
    using enum command::BeginAtomic::Fences;
    const auto fences = graph[first].fences;
    const bool locks = (stores && fences != never) || (updates && fences == if_it_updates);
    blocks.locked |= is_atomic && locks ? members : 0;
    const bool only_loads = is_atomic && !stores && !locks && !has_fence;
    blocks.apart |= only_loads ? writes : 0;
    blocks.storing |= !only_loads && writes != 0 ? members : 0;
  }
  return blocks;
}

} // namespace

BitRelation c11_happens_before(const Graph& graph) {
  const Relations r(graph);
  const BitRelation fences = r.where(is_fence);
  const BitRelation atomics = r.where(is_atomic_access);
  const BitRelation release_sequence = atomics * r.maybe(closure(r.rf * r.rmw));
  const BitRelation sw = r.where([](const GraphEvent& it) { return releases(it.order); }) *
                         r.maybe(fences * r.po) * release_sequence * r.rf * atomics *
                         r.maybe(r.po * fences) *
                         r.where([](const GraphEvent& it) { return acquires(it.order); });
  return closure(r.po | sw | r.client);
}

BitRelation causal_order(const Graph& graph, bool with_reads_from) {
  const Relations r(graph);
  const BitRelation from_stores =
      r.where([](const GraphEvent& it) { return !it.is_transfer; }) * r.rf;
  return closure(with_reads_from ? r.po | r.client | from_stores : r.po | r.client);
}

bool meets_c11(const Graph& graph, const BitRelation& happens_before) {
  const Relations r(graph);
  const BitRelation& hb = happens_before;
  const BitRelation eco = closure(r.rf | r.mo | r.rb);
  if (!is_irreflexive(hb * r.maybe(eco)) || !r.has_atomic_blocks(eco)) return false;

  const BitRelation sc =
      r.where([](const GraphEvent& it) { return it.order == MemoryOrder::seq_cst; });
  const BitRelation sc_fences = sc & r.where(is_fence);
  const BitRelation scb = r.po | r.po * hb * r.po | (hb & r.loc) | r.rf | r.mo | r.rb;
  const BitRelation psc_base = (sc | sc_fences * hb) * scb * (sc | hb * sc_fences);
  const BitRelation psc_fence = sc_fences * (hb | hb * eco * hb) * sc_fences;
  return r.is_acyclic(psc_base | psc_fence, blocks_of_several_locations(graph));
}

bool meets_tso(const Graph& graph) {
  const Relations r(graph);
  const BitRelation communication = r.rf | r.mo | r.rb;
  const BitRelation by_location = (r.po & r.loc) | communication;
  const TsoBlocks blocks = blocks_under_tso(graph);
  if (!r.is_acyclic(by_location, 0) || !r.has_atomic_blocks(by_location, ~blocks.apart))
    return false;

  EventSet loads = blocks.locked;
  EventSet stores = blocks.locked;
  for (int event = 0; event < int(graph.size()); ++event) {
    EventKind kind = graph[event].kind;
    const bool drains = graph[event].order == MemoryOrder::seq_cst && kind != EventKind::read;
    if (kind == EventKind::read && (blocks.storing & only(event)) != 0) kind = EventKind::write;
    loads |= drains || kind == EventKind::read || kind == EventKind::entry ? only(event) : 0;
    stores |= drains || kind == EventKind::write || kind == EventKind::exit ? only(event) : 0;
  }
  BitRelation global = r.mo | r.rb | r.client;
  for (int event = 0; event < int(graph.size()); ++event) {
    const EventSet waits = (loads & only(event)) != 0    ? loads | stores
                           : (stores & only(event)) != 0 ? stores
                                                         : 0;
    for (int later = event; later < int(graph.size()); ++later)
      global.rows[event] |=
          (graph[later].follows & only(event)) != 0 && !r.po.has(event, later) ? only(later) : 0;
    for (int other = 0; graph[event].kind == EventKind::read && other < int(graph.size()); ++other)
      if (graph[other].block == graph[event].block)
        global.rows[event] |= blocks.apart & only(other);
    global.rows[event] |= (r.po.rows[event] & waits) | (r.rf.rows[event] & ~r.po.rows[event]);
  }
  return r.is_acyclic(global, blocks.atomic & ~blocks.apart);
}

bool has_race(const Graph& graph, const BitRelation& happens_before) {
  for (int later = 0; later < int(graph.size()); ++later)
    for (int earlier = 0; earlier < later; ++earlier) {
      const GraphEvent& first = graph[earlier];
      const GraphEvent& second = graph[later];
      if (first.location < 0 || first.location != second.location ||
          happens_before.has(earlier, later) || (first.may_be_stale && second.is_transfer))
        continue;
      if ((first.kind == EventKind::write || second.kind == EventKind::write) &&
          (first.order == MemoryOrder::plain || second.order == MemoryOrder::plain))
        return true;
      // With the last share the client may write, having waited only for those who gave it shares.
      bool is_awaited = !second.ends_location;
      for (int giver = earlier; giver < later; ++giver)
        is_awaited |= graph[giver].goes_out && graph[giver].location == first.location &&
                      (giver == earlier || happens_before.has(earlier, giver));
      if (!is_awaited) return true;
    }
  return false;
}

} // namespace handoff::differential
