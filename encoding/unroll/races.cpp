#include "encoding/unroll/races.h"

namespace handoff::unrolling {
namespace {

bool counts_as_write(const Operation& operation) {
  return operation.kind == Operation::Kind::store ||
         (operation.is_transfer() && operation.is_whole);
}

bool conflict(const Operation& first, const Operation& second) {
  return first.at.thread != second.at.thread &&
         (counts_as_write(first) || counts_as_write(second)) &&
         (first.order == MemoryOrder::plain || second.order == MemoryOrder::plain) &&
         !(first.may_be_stale && second.is_transfer()) &&
         !(second.may_be_stale && first.is_transfer());
}

Term is_earlier_in_location(SymbolicGraph& graph, const Access& earlier, const Access& later) {
  const Term same = graph.same_location(earlier, later);
  if (same.is_false() || Visibility::comes_first(earlier, later)) return same;
  return graph.terms.both(same, graph.has_happened(earlier, later));
}

/// That the location began with a gain which passes the test, and that no gain of a share of it
/// happens before the access.
template <class Test>
Term is_unannounced(SymbolicGraph& graph, HappensBefore& happens_before, const Access& access,
                    const Test& test) {
  Terms& terms = graph.terms;
  std::vector<Term> beginnings;
  for (const Operation* gain : graph.gains)
    if (const Term counts =
            graph.workspace.origins.expand(terms.both(test(*gain), gain->is_boundary));
        !counts.is_false())
      beginnings.push_back(terms.both(counts, is_earlier_in_location(graph, *gain, access)));
  std::vector<Term> conditions{terms.any_of(beginnings)};
  if (conditions.front().is_false()) return conditions.front();
  for (const Operation* gain : graph.gains)
    if (const Term is_earlier = is_earlier_in_location(graph, *gain, access);
        !is_earlier.is_false())
      conditions.push_back(
          terms.negate(terms.both(is_earlier, happens_before(gain->at, access.at))));
  return terms.all_of(conditions);
}

/// The client can write a cell once it has every share. It has then synchronised with each action
/// that gave it one, and with nothing else for certain.
Term escapes_last_share(SymbolicGraph& graph, HappensBefore& happens_before,
                        const Operation& access, const Operation& last) {
  Terms& terms = graph.terms;
  std::vector<Term> conditions{is_earlier_in_location(graph, access, last)};
  if (conditions.front().is_false()) return conditions.front();
  for (const Operation* loss : graph.losses)
    if (const Term is_earlier = is_earlier_in_location(graph, *loss, last); !is_earlier.is_false())
      conditions.push_back(
          terms.negate(terms.both(is_earlier, happens_before(access.at, loss->at))));
  return terms.all_of(conditions);
}

/// The order of a compare-and-swap is known only once it has loaded all of its cells.
Point place_of_race(const SymbolicGraph& graph, const Operation& access) {
  Point place = access.at;
  if (access.failure_order)
    for (const Operation* load : graph.loads)
      if (graph.is_earlier_in_block(access, *load)) place = load->at;
  return place;
}

} // namespace

EarlyAccesses add_races(SymbolicGraph& graph, HappensBefore& happens_before,
                        std::vector<Stop>& stops) {
  using enum Operation::Kind;
  Terms& terms = graph.terms;
  std::vector<const Operation*> all = graph.accesses;
  all.insert(all.end(), graph.gains.begin(), graph.gains.end());
  all.insert(all.end(), graph.losses.begin(), graph.losses.end());

  EarlyAccesses early;
  for (const Operation* later : all) {
    if (later->kind == gain && later->is_whole) continue;
    graph.workspace.preparation.poll();
    std::vector<Term> races;
    std::vector<Term> with_first_write;
    // A location that begins with a part share was written by the client, before all its gains.
    if (later->kind != gain && !later->may_be_stale)
      with_first_write.push_back(
          is_unannounced(graph, happens_before, *later,
                         [](const Operation& it) { return Term::truth(!it.is_whole); }));
    for (const Operation* earlier : all) {
      if (later->kind == loss && !later->is_whole && earlier->kind != loss &&
          !earlier->may_be_stale && earlier->at.thread != later->at.thread)
        races.push_back(terms.both(graph.workspace.origins.expand(later->is_boundary),
                                   escapes_last_share(graph, happens_before, *earlier, *later)));
      if (!conflict(*earlier, *later)) continue;
      const Term is_earlier = is_earlier_in_location(graph, *earlier, *later);
      if (is_earlier.is_false()) continue;
      (earlier->kind == gain && earlier->is_whole ? with_first_write : races)
          .push_back(terms.both(is_earlier, terms.negate(happens_before(earlier->at, later->at))));
    }
    races.push_back(terms.any_of(with_first_write));
    if (!races.back().is_false()) early[later] = races.back();
    if (const Term reached = terms.both(graph.is_reached(*later), terms.any_of(races));
        !reached.is_false())
      stops.push_back({.kind = Stop::Kind::fault,
                       .at = place_of_race(graph, *later),
                       .reached = reached,
                       .is_in_atomic_step = true,
                       .violation = ViolationKind::data_race});
  }
  return early;
}

Term is_stale(SymbolicGraph& graph, HappensBefore& happens_before, const StaleQuery& load) {
  return is_unannounced(graph, happens_before, load,
                        [](const Operation& gain) { return gain.was_owned; });
}

} // namespace handoff::unrolling
