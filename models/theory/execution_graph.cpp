// The axioms of RC11 (Lahav, Vafeiadis, Kang, Hur and Dreyer, PLDI 2017) and of x86-TSO.
//
// The relations have their usual names: po is program order, rf reads-from, mo modification order,
// rb reads-before, eco the closure of those three, and hb happens-before.
#include "models/theory/execution_graph.h"

#include "models/theory/happens_before.h"

#include <algorithm>
#include <limits>

namespace handoff {
namespace {

class Axioms {
public:
  explicit Axioms(const ExecutionGraph& graph)
      : graph_(graph), events_(graph.events), size_(int(events_.size())), po_(size_), eco_(size_),
        same_location_(size_), node_(size_) {
    std::vector<std::int64_t> places(size_);
    for (int event = 0; event < size_; ++event) places[event] = place_in_eco(events_[event]);
    for (int later = 0; later < size_; ++later) {
      const MemoryEvent& it = events_[later];
      node_[later] = later;
      if (const int previous = previous_of(later); previous >= 0) {
        po_.inherit(later, po_, previous);
        po_.add(previous, later);
        if (it.block != none && it.block == events_[previous].block) node_[later] = node_[previous];
      }
      if (it.location == none) continue;
      for (int earlier = 0; earlier < later; ++earlier) {
        if (events_[earlier].location != it.location) continue;
        same_location_.add(earlier, later);
        same_location_.add(later, earlier);
        if (places[earlier] < places[later]) eco_.add(earlier, later);
        if (places[later] < places[earlier]) eco_.add(later, earlier);
      }
    }
  }

  std::optional<std::string_view> broken_under(MemoryModel model) const {
    const Relation causes = po_rf_and_client();
    const std::optional<std::vector<int>> order = causes.topological_order();
    if (!order || !causes.contracted(node_).is_acyclic()) return "no-thin-air";
    return model == MemoryModel::tso ? broken_under_tso() : broken_under_c11(*order);
  }

private:
  using Kind = MemoryEvent::Kind;
  static constexpr int none = MemoryEvent::none;

  /// At one location, eco is the order of these numbers: a read comes just after its write.
  std::int64_t place_in_eco(const MemoryEvent& it) const {
    if (it.kind == Kind::write) return 2 * std::int64_t{it.rank};
    return it.reads_from == none ? std::numeric_limits<std::int64_t>::min()
                                 : 2 * std::int64_t{events_[it.reads_from].rank} + 1;
  }

  int previous_of(int event) const {
    int previous = event - 1;
    while (previous >= 0 && events_[previous].thread != events_[event].thread) --previous;
    return previous;
  }

  template <class Keep>
  Relation filtered(const Relation& relation, const Keep& keep) const {
    Relation part(size_);
    for (int to = 0; to < size_; ++to)
      relation.for_each_before(to, [&](int from) {
        if (keep(from, to)) part.add(from, to);
      });
    return part;
  }

  void add_initialiser(Relation& relation) const {
    for (int first = 0; first < size_; ++first)
      for (int other = 0; events_[first].thread == 0 && other < size_; ++other)
        if (events_[other].thread != 0) relation.add(first, other);
  }

  Relation po_rf_and_client() const {
    Relation causes(size_);
    for (int event = 0; event < size_; ++event) {
      if (const int previous = previous_of(event); previous >= 0) causes.add(previous, event);
      if (events_[event].kind == Kind::read && events_[event].reads_from != none)
        causes.add(events_[event].reads_from, event);
    }
    for (const auto& [from, to] : graph_.synchronisations) causes.add(from, to);
    add_initialiser(causes);
    return causes;
  }

  Relation mo_and_rb() const {
    Relation into_writes(size_);
    for (int event = 0; event < size_; ++event)
      if (events_[event].kind == Kind::write) into_writes.inherit(event, eco_, event);
    return into_writes;
  }

  /// A block may read its thread's own write before other threads can, as when a wide load takes
  /// some of its bytes from the store buffer. So no edge leads to such a read.
  bool has_atomic_blocks(Relation communication, const std::vector<int>& node) const {
    for (int event = 0; event < size_; ++event)
      if (const int write = events_[event].reads_from; write != none && po_.has(write, event))
        communication.clear(event);
    return communication.contracted(node).is_acyclic();
  }

  std::optional<std::string_view> broken_under_c11(const std::vector<int>& order) const {
    HappensBefore hb(HappensBefore::Through::release_and_acquire);
    for (const int event : order) hb.add(graph_, event);
    bool is_coherent = true;
    for (int event = 0; event < size_; ++event)
      eco_.for_each_before(event, [&](int older) { is_coherent &= !hb(event, older); });
    if (!is_coherent) return "coherence";
    if (!has_atomic_blocks(eco_, node_)) return "atomicity";
    if (std::ranges::count(events_, MemoryOrder::seq_cst, &MemoryEvent::order) > 1 &&
        !psc(hb.relation()).contracted(nodes_of_psc()).is_acyclic())
      return "seq_cst";
    return std::nullopt;
  }

  /// As in RC11, a read-modify-write is two events there: to come before its write is not to come
  /// before its read. Only a block with several locations is one node.
  std::vector<int> nodes_of_psc() const {
    std::vector<int> location(size_, none);
    std::vector<bool> has_several(size_);
    for (int event = 0; event < size_; ++event)
      if (const int it = events_[event].location; it != none) {
        const int previous = std::exchange(location[node_[event]], it);
        if (previous != none && previous != it) has_several[node_[event]] = true;
      }
    std::vector<int> node = node_;
    for (int event = 0; event < size_; ++event)
      if (!has_several[node_[event]]) node[event] = event;
    return node;
  }

  /// RC11's partial order on seq_cst accesses and fences. As in C++20 and GenMC, scb also has rf,
  /// and has po;hb;po whatever the locations.
  Relation psc(const Relation& hb) const {
    Relation scb = filtered(same_location_, [&](int from, int to) { return hb.has(from, to); });
    scb |= po_;
    scb |= mo_and_rb();
    for (int event = 0; event < size_; ++event)
      if (events_[event].kind == Kind::read && events_[event].reads_from != none)
        scb.add(events_[event].reads_from, event);

    Relation accesses_and_fences(size_);
    Relation fences(size_);
    for (int event = 0; event < size_; ++event) {
      if (events_[event].order != MemoryOrder::seq_cst) continue;
      accesses_and_fences.add(event, event);
      if (events_[event].kind == Kind::fence) fences.add(event, event);
    }
    const Relation into_fence = hb.then(fences);
    Relation from = fences.then(hb);
    Relation between_fences = from.then(eco_.then(into_fence));
    between_fences |= from.then(fences);
    Relation to = into_fence;
    from |= accesses_and_fences;
    to |= accesses_and_fences;

    // Composing from the right leaves rows only for seq_cst events, which is quicker.
    Relation onwards = scb.then(to);
    onwards |= po_.then(hb.then(po_.then(to)));
    return between_fences |= from.then(onwards);
  }

  /// Like `node_`. But a plain write in a block of atomic loads is the loss or the return of a
  /// cell. That enters the store buffer after the block, and is a step of its own.
  std::vector<int> steps_under_tso() const {
    std::vector<int> load(size_, none);
    std::vector<bool> stores_or_fences(size_);
    for (int event = 0; event < size_; ++event) {
      const MemoryEvent& it = events_[event];
      if (it.order == MemoryOrder::plain) continue;
      if (it.kind == Kind::read) load[node_[event]] = event;
      if (it.kind == Kind::write || it.order == MemoryOrder::seq_cst)
        stores_or_fences[node_[event]] = true;
    }
    std::vector<int> step = node_;
    for (int event = 0; event < size_; ++event)
      if (load[node_[event]] != none && !stores_or_fences[node_[event]])
        step[event] = events_[event].kind == Kind::write ? event : load[node_[event]];
    return step;
  }

  std::optional<std::string_view> broken_under_tso() const {
    Relation by_location =
        filtered(same_location_, [&](int from, int to) { return po_.has(from, to); });
    by_location |= eco_;
    if (!by_location.is_acyclic()) return "coherence";
    const std::vector<int> step = steps_under_tso();
    if (!has_atomic_blocks(by_location, step)) return "atomicity";

    Relation global = preserved_po(step);
    for (int event = 0; event < size_; ++event)
      for (int other = node_[event]; events_[event].kind == Kind::write && other < size_; ++other)
        if (node_[other] == node_[event] && step[other] != step[event] &&
            events_[other].kind == Kind::read)
          global.add(other, event);
    global |= mo_and_rb();
    for (int event = 0; event < size_; ++event)
      if (const MemoryEvent& it = events_[event];
          it.kind == Kind::read && it.reads_from != none && !po_.has(it.reads_from, event))
        global.add(it.reads_from, event);
    for (const auto& [from, to] : graph_.synchronisations)
      if (!po_.has(from, to)) global.add(from, to);
    add_initialiser(global);

    // The cells of a plain block need not be read at one time, or reach memory together.
    std::vector<bool> is_atomic(size_);
    for (int event = 0; event < size_; ++event)
      if (events_[event].location != none && events_[event].order != MemoryOrder::plain)
        is_atomic[step[event]] = true;
    std::vector<int> node = step;
    for (int event = 0; event < size_; ++event)
      if (!is_atomic[step[event]]) node[event] = event;
    if (!global.contracted(node).is_acyclic()) return "total store order";
    return std::nullopt;
  }

  /// All of po but a store before a load. An action that another thread waits for is like a store,
  /// and one that waits for another thread is like a load. A block that stores without being locked
  /// does its loads as it reaches memory, as when a byte is merged into a word.
  Relation preserved_po(const std::vector<int>& step) const {
    enum Role : std::uint8_t { nothing = 0, load = 1, store = 2, full_fence = load | store };
    std::vector<std::uint8_t> roles(size_, nothing);
    std::vector<bool> stores(size_);
    for (int event = 0; event < size_; ++event)
      if (events_[event].kind == Kind::write) stores[step[event]] = true;
    for (int event = 0; event < size_; ++event) {
      const MemoryEvent& it = events_[event];
      const bool is_locked = it.kind != Kind::action && it.order == MemoryOrder::seq_cst &&
                             (it.kind != Kind::read || it.block != none);
      if (is_locked)
        roles[event] = full_fence;
      else if (it.kind == Kind::read || it.kind == Kind::write)
        roles[event] = stores[step[event]] ? store : load;
    }
    for (const auto& [from, to] : graph_.synchronisations) {
      roles[from] |= store;
      roles[to] |= load;
    }
    return filtered(po_, [&](int from, int to) {
      return roles[from] != nothing && roles[to] != nothing &&
             (roles[from] != store || roles[to] != load);
    });
  }

  const ExecutionGraph& graph_;
  const std::vector<MemoryEvent>& events_;
  int size_;
  Relation po_;
  Relation eco_;
  Relation same_location_;
  std::vector<int> node_; ///< For each event, the first of its block.
};

} // namespace

std::optional<std::string_view> broken_axiom(const ExecutionGraph& graph, MemoryModel model) {
  return Axioms(graph).broken_under(model);
}

bool is_consistent(const ExecutionGraph& graph, MemoryModel model) {
  return !broken_axiom(graph, model);
}

} // namespace handoff
