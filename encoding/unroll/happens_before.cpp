#include "encoding/unroll/happens_before.h"

#include <utility>

namespace handoff::unrolling {

HappensBefore::HappensBefore(SymbolicGraph& graph, std::span<const ClientEdge> edges,
                             Through through, TermMap<Term>& definitions)
    : graph_(graph), terms_(graph.terms), operations_(graph.operations), edges_(edges),
      through_(through), definitions_(definitions) {
  for (const Operation& operation : operations_)
    acquires_.push_back(terms_.both(graph_.is_reached(operation), acquires_at(operation)));
}

Term HappensBefore::acquires_at(const Operation& operation) {
  using enum Operation::Kind;
  if (operation.kind == entry) return Term::truth(true);
  if (through_ == Through::synchronises_with && (operation.kind == load || operation.kind == fence))
    return graph_.has_order(operation, acquires);
  return Term::truth(through_ == Through::reads_from && operation.kind == load);
}

bool HappensBefore::releases_at(const Operation& operation) const {
  using enum Operation::Kind;
  if (operation.kind == exit) return true;
  if (through_ == Through::synchronises_with)
    return (operation.kind == store || operation.kind == fence) && releases(operation.order);
  return through_ == Through::reads_from && operation.kind == store;
}

/// Whether a load or a store can pass knowledge on.
bool HappensBefore::carries(const Operation& access) const {
  return through_ == Through::reads_from ||
         (through_ == Through::synchronises_with && access.order != MemoryOrder::plain);
}

Term HappensBefore::operator()(Point first, Point second) {
  if (first.thread == second.thread) return Term::truth(first.index < second.index);
  // The operations of a thread lie together, in the order of their indices.
  const auto index = [](const Operation& it) { return it.at.index; };
  const auto release =
      std::find_if(std::ranges::lower_bound(operations_, first.index, {}, index), operations_.end(),
                   [&](const Operation& it) { return releases_at(it); });
  const auto after = std::ranges::upper_bound(operations_, second.index, {}, index);
  if (release == operations_.end() || release->at.thread != first.thread ||
      after == operations_.begin() || std::prev(after)->at.thread != second.thread)
    return Term::truth(false);
  return knowledge_of(index_of(*release))[index_of(*std::prev(after))];
}

/// A load or an entry gets a variable only once it is seen that the release can arrive there.
const HappensBefore::Knowledge& HappensBefore::knowledge_of(std::size_t release) {
  const auto [known, is_new] = knowledge_.try_emplace(release);
  std::vector<Term> received(is_new ? operations_.size() : 0, Term::truth(false));
  for (bool has_grown = is_new; std::exchange(has_grown, false);) {
    graph_.workspace.preparation.poll();
    std::vector<Term> sent(operations_.size(), Term::truth(false));
    known->second = spread(release, received, sent);
    for (std::size_t i = 0; i < operations_.size(); ++i) {
      if (operations_[i].at.thread == operations_[release].at.thread && i < release) continue;
      const Term arrives = arrives_at(operations_[i], sent);
      if (arrives.is_false() && received[i].is_false()) continue;
      if (received[i].is_false()) {
        received[i] = graph_.workspace.fresh.of(Sort::boolean);
        has_grown = true;
      }
      definitions_[received[i]] = terms_.equal(received[i], arrives);
    }
  }
  return known->second;
}

/// Follows each thread. `received` says which loads and entries get a message that has the release,
/// and `sent` comes back with the stores and exits that give one.
HappensBefore::Knowledge HappensBefore::spread(std::size_t release,
                                               const std::vector<Term>& received,
                                               std::vector<Term>& sent) {
  using enum Operation::Kind;
  Knowledge knowledge;
  Term knows, has_read, has_fenced;
  for (std::size_t i = 0; i < operations_.size(); ++i) {
    const Operation& operation = operations_[i];
    if (i == 0 || operations_[i - 1].at.thread != operation.at.thread)
      knows = has_read = has_fenced = Term::truth(false);
    const Term is_reached = graph_.is_reached(operation);
    if (operation.kind == load)
      has_read = terms_.either(has_read, terms_.both(is_reached, received[i]));
    knows =
        i == release
            ? Term::truth(true)
            : terms_.either(knows, terms_.both(acquires_[i],
                                               operation.kind == fence ? has_read : received[i]));
    knowledge.push_back(knows);

    if (operation.kind == fence && releases_at(operation))
      has_fenced = terms_.either(has_fenced, terms_.both(is_reached, knows));
    if (operation.kind == exit) sent[i] = knows;
    if (operation.kind != store || !carries(operation)) continue;
    std::vector<Term> ways{releases_at(operation) ? knows : has_fenced};
    // A read-modify-write continues the release sequences that it reads from.
    for (const std::size_t read : operation.earlier_in_block)
      ways.push_back(terms_.both(received[read], graph_.is_update(operations_[read], operation)));
    sent[i] = terms_.any_of(ways);
  }
  return knowledge;
}

Term HappensBefore::arrives_at(const Operation& operation, const std::vector<Term>& sent) {
  std::vector<Term> ways;
  if (operation.kind == Operation::Kind::load && carries(operation))
    for (const Source& source : graph_.stores_read_by(operation))
      ways.push_back(terms_.both(source.is_latest, sent[index_of(*source.operation)]));
  if (operation.kind == Operation::Kind::entry)
    for (const ClientEdge& edge : edges_)
      if (edge.entry == &operation)
        ways.push_back(terms_.both(edge.condition, sent[index_of(*edge.exit)]));
  return terms_.any_of(ways);
}

} // namespace handoff::unrolling
