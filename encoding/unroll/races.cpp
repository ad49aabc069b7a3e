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
         !(first.may_be_stale && second.kind == Operation::Kind::loss) &&
         !(second.may_be_stale && first.kind == Operation::Kind::loss);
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

bool is_derived_from(Term word, Term name) {
  bool is_derived = false;
  for_each_leaf(word, [&](Term leaf) { is_derived |= leaf == name.with_offset(0); });
  return is_derived;
}

/// That the operation's thread brought the cell in, and has stored its name nowhere. No other
/// thread can have used the cell, as it would have had to use that name.
Term is_private(SymbolicGraph& graph, const Events& events, const Operation& operation) {
  Terms& terms = graph.terms;
  Origins& origins = graph.workspace.origins;
  std::vector<Term> ways;
  for (const Operation* gain : graph.gains) {
    if (gain->at.thread != operation.at.thread || !Visibility::comes_first(*gain, operation))
      continue;
    std::vector<Term> conditions{graph.same_cell(*gain, operation)};
    if (conditions.front().is_false()) continue;
    for (const Write& write : events.writes)
      if (write.at.thread == gain->at.thread && write.at.index < operation.at.index)
        for (const auto [condition, origin] : origins.of(write.value))
          if (is_derived_from(origin, gain->address))
            conditions.push_back(terms.negate(terms.both(graph.is_reached(write), condition)));
    ways.push_back(terms.all_of(conditions));
  }
  return terms.any_of(ways);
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
    if (later->kind != gain)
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

void doubt_idle_iterations(SymbolicGraph& graph, Events& events) {
  for (const Operation& later : graph.operations) {
    const auto may_race = [&](const Operation* it) {
      const bool is_loss = later.kind == Operation::Kind::loss && later.at.thread != it->at.thread;
      return it->may_be_dropped && (is_loss || conflict(*it, later)) &&
             !graph.same_cell(*it, later).is_false();
    };
    const bool begins_location = later.kind == Operation::Kind::gain && later.is_whole;
    if (!(later.is_access() || later.is_transfer()) || begins_location ||
        std::ranges::none_of(graph.accesses, may_race))
      continue;
    events.stops.push_back(
        {.kind = Stop::Kind::wrong_guess,
         .at = later.at,
         .reached = graph.terms.both(graph.is_reached(later),
                                     graph.terms.negate(is_private(graph, events, later))),
         .guess = idle_iterations_of(*graph.workspace.preparation.problem.subject),
         .wider_level = 1});
  }
}

Term may_miss_return(SymbolicGraph& graph, HappensBefore& happens_before, const Access& load) {
  return is_unannounced(graph, happens_before, load,
                        [](const Operation& gain) { return gain.was_owned; });
}

} // namespace handoff::unrolling
