#include "encoding/unroll/graph.h"

namespace handoff::unrolling {
namespace {

template <class Relation, class Compute>
Term remembered(Relation& relation, std::pair<int, int> key, const Compute& compute) {
  if (const auto found = relation.find(key); found != relation.end()) return found->second;
  const Term result = compute();
  return relation[key] = result;
}

} // namespace

SymbolicGraph::SymbolicGraph(Workspace& shared, const Events& events, Order& clocks,
                             Visibility& seen)
    : workspace(shared), terms(shared.terms), order(clocks), visibility(seen),
      model(shared.preparation.problem.memory_model),
      losses_are_stores(model == MemoryModel::tso &&
                        shared.preparation.problem.subject->stale_reads),
      operations(events.operations), events_(events) {
  using enum Operation::Kind;
  for (const Operation& operation : operations) {
    if (is_reached(operation).is_false()) continue;
    if (operation.is_access()) {
      accesses.push_back(&operation);
      (operation.kind == load ? loads : stores).push_back(&operation);
    } else if (operation.is_transfer()) {
      (operation.kind == gain ? gains : losses).push_back(&operation);
    }
    if (operation.kind == store || (operation.kind == loss && losses_are_stores))
      writes.push_back(&operation);
  }
}

Term SymbolicGraph::has_happened(const Access& earlier, const Access& later) {
  if (earlier.at.thread == later.at.thread)
    return earlier.at.index <= later.at.index ? is_reached(earlier) : Term::truth(false);
  return terms.all_of(std::array{is_reached(earlier), is_completed(earlier.at),
                                 order.before(earlier.at, later.at)});
}

Term SymbolicGraph::has_order(const Operation& operation, bool (*test)(MemoryOrder)) {
  const bool passes = test(operation.order);
  if (!operation.failure_order || test(*operation.failure_order) == passes)
    return Term::truth(passes);
  std::vector<Term> succeeds{terms.negate(is_completed(operation.at))};
  for (const Operation* store : stores) succeeds.push_back(is_update(operation, *store));
  return passes ? terms.any_of(succeeds) : terms.negate(terms.any_of(succeeds));
}

Term SymbolicGraph::same_cell(const Access& first, const Access& second) {
  if (first.space != second.space) return Term::truth(false);
  return remembered(same_cell_, std::minmax(first.at.index, second.at.index),
                    [&] { return visibility.is_cell_of(first, visibility.addresses_of(second)); });
}

Term SymbolicGraph::same_location(const Access& first, const Access& second) {
  const Term is_same_cell = same_cell(first, second);
  if (is_same_cell.is_false()) return is_same_cell;
  return remembered(same_location_, std::minmax(first.at.index, second.at.index), [&] {
    std::vector<Term> conditions{is_same_cell};
    for (const Operation* gain : gains) {
      if (Visibility::comes_first(*gain, first) || same_cell(*gain, first).is_false() ||
          same_cell(*gain, second).is_false())
        continue;
      conditions.push_back(terms.implies(
          terms.both(same_cell(*gain, first), workspace.origins.expand(gain->is_boundary)),
          terms.equal(has_happened(*gain, first), has_happened(*gain, second))));
    }
    return terms.all_of(conditions);
  });
}

Term SymbolicGraph::is_update(const Operation& load, const Operation& store) {
  if (load.kind != Operation::Kind::load || !is_earlier_in_block(load, store))
    return Term::truth(false);
  return terms.all_of(std::array{is_reached(load), is_reached(store), same_cell(load, store)});
}

/// A block that waits or faults is related only to what came before it. So no later step can be
/// kept from running by one that never ended.
Term SymbolicGraph::is_there_for(const Operation& access, const Operation& other) {
  // A gain or a loss is a write only if it begins or ends a location.
  const Term exists = access.is_access() ? is_reached(access)
                                         : terms.both(is_reached(access),
                                                      workspace.origins.expand(access.is_boundary));
  if (!access.is_in_block || access.at.thread == other.at.thread) return exists;
  return terms.both(exists,
                    terms.either(is_completed(access.at), order.before(other.at, access.at)));
}

Term SymbolicGraph::precedes_at_cell(const Operation& first, const Operation& second) {
  const Term is_same_cell = same_cell(first, second);
  if (is_same_cell.is_false()) return is_same_cell;
  return remembered(precedes_, {first.at.index, second.at.index}, [&] {
    return terms.all_of(std::array{is_same_cell, is_there_for(first, second),
                                   is_there_for(second, first),
                                   visibility.is_coherence_before(first.at, second.at)});
  });
}

Term SymbolicGraph::precedes_at_location(const Operation& first, const Operation& second) {
  const Term precedes = precedes_at_cell(first, second);
  return precedes.is_false() ? precedes : terms.both(precedes, same_location(first, second));
}

const std::vector<Source>& SymbolicGraph::stores_read_by(const Operation& load) {
  const auto [known, is_new] = sources_.try_emplace(&load);
  if (is_new)
    for (const Source& source : visibility.sources_of(load))
      if (source.operation != nullptr && source.operation->is_access() &&
          !source.is_latest.is_false())
        known->second.push_back(source);
  return known->second;
}

} // namespace handoff::unrolling
