#include "encoding/unroll/weak_memory.h"

#include "encoding/unroll/axioms.h"

namespace handoff::unrolling {
namespace {

/// That the entry brings a cell at an address of which the exit gave up a share.
Term passes_cell_on(SymbolicGraph& graph, const Operation& exit, const Operation& entry) {
  Origins& origins = graph.workspace.origins;
  std::vector<Term> ways;
  for (const Operation* loss : graph.losses)
    for (const Operation* gain : graph.gains)
      if (loss->step == exit.step && gain->step == entry.step)
        ways.push_back(graph.terms.all_of(
            std::array{graph.is_reached(*loss), graph.is_reached(*gain),
                       origins.same(origins.of(loss->address), origins.of(gain->address))}));
  return graph.terms.any_of(ways);
}

std::vector<ClientEdge> client_edges(SymbolicGraph& graph) {
  const Problem& problem = graph.workspace.preparation.problem;
  // Otherwise an edge only takes executions and races away, and no client need choose it.
  const bool may_choose = problem.specification != nullptr || problem.subject->stale_reads;
  Terms& terms = graph.terms;
  std::vector<ClientEdge> edges;
  for (const Operation& entry : graph.operations)
    for (const Operation& exit : graph.operations) {
      if (entry.kind != Operation::Kind::entry || exit.kind != Operation::Kind::exit ||
          entry.at.thread == exit.at.thread)
        continue;
      const Term is_chosen = may_choose && !entry.is_of_callee && !exit.is_of_callee
                                 ? graph.workspace.fresh.of(Sort::boolean)
                                 : Term::truth(false);
      const Term is_wanted = terms.either(is_chosen, passes_cell_on(graph, exit, entry));
      if (!is_wanted.is_false())
        edges.push_back({&exit, &entry,
                         terms.all_of(std::array{is_wanted, graph.is_reached(exit),
                                                 graph.order.before(exit.at, entry.at)})});
    }
  return edges;
}

void describe_moves(SymbolicGraph& graph, std::span<const ClientEdge> edges,
                    std::vector<Step>& steps) {
  for (const ClientEdge& edge : edges)
    if (!edge.entry->is_of_callee)
      steps[edge.entry->step].synchronisations.emplace_back(edge.exit->step, edge.condition);
  for (const Operation* access : graph.accesses)
    for (const Operation* store : graph.writes)
      if (store->at.thread != access->at.thread && !graph.visibility.keeps_time(*access))
        if (const Term precedes = graph.precedes_at_cell(*access, *store); !precedes.is_false())
          steps[access->step].later_writes.push_back(
              graph.terms.both(precedes, graph.order.before(store->at, access->at)));
}

/// Under tso a stale load may overtake the last losses and gains of its cell, and then finds the
/// cell as it was before the first of those. Gives whether that is gone, and adds to `forbidden`
/// the gains that it cannot overtake.
Term finds_cell_gone(SymbolicGraph& graph, HappensBefore& causes, const StaleQuery& query,
                     std::vector<Term>& forbidden) {
  Terms& terms = graph.terms;
  const Operation* load = graph.visibility.operation_at(query.at);
  const auto overtakes = [&](const Operation& transfer) {
    return terms.both(graph.precedes_at_cell(*load, transfer),
                      graph.order.before(transfer.at, load->at));
  };
  std::vector<Term> finds_it{graph.workspace.origins.expand(query.is_held)};
  for (const Operation* gain : graph.gains) {
    const Term is_overtaken = overtakes(*gain);
    if (is_overtaken.is_false()) continue;
    finds_it.front() = terms.both(finds_it.front(), terms.negate(is_overtaken));
    const Term may_be_overtaken = terms.all_of(std::array{
        graph.workspace.origins.expand(gain->was_owned), terms.negate(causes(gain->at, load->at)),
        may_miss_return(graph, causes, query)});
    forbidden.push_back(terms.both(is_overtaken, terms.negate(may_be_overtaken)));
  }
  for (const Operation* loss : graph.losses) {
    std::vector<Term> is_first{overtakes(*loss)};
    if (is_first.front().is_false()) continue;
    for (const Operation* gain : graph.gains)
      is_first.push_back(terms.implies(overtakes(*gain), graph.order.before(loss->at, gain->at)));
    finds_it.push_back(terms.all_of(is_first));
  }
  return terms.negate(terms.any_of(finds_it));
}

void order_calls(SymbolicGraph& graph, HappensBefore& happens_before, Run& run) {
  // CallTerms has the places at which the steps of a call and a return begin.
  const auto entry_of = [&](const CallTerms& call) {
    return std::ranges::upper_bound(graph.operations, call.call.index, {},
                                    [](const Operation& it) { return it.at.index; })
        ->at;
  };
  for (const CallTerms& first : run.calls) {
    run.precedes.emplace_back();
    for (const CallTerms& second : run.calls)
      run.precedes.back().push_back(
          graph.terms.both(first.has_returned, happens_before(first.ret, entry_of(second))));
  }
}

} // namespace

Term add_weak_memory(Workspace& workspace, Visibility& visibility, Run& run) {
  using enum HappensBefore::Through;
  SymbolicGraph graph(workspace, run.events, run.order, visibility);
  const bool is_c11 = graph.model == MemoryModel::c11;
  const std::vector<ClientEdge> edges = client_edges(graph);
  HappensBefore happens_before(graph, edges, is_c11 ? synchronises_with : nothing, run.definitions);
  HappensBefore causes(graph, edges, reads_from, run.definitions);
  std::vector<Term> forbidden;
  for (const StaleQuery& query : run.events.stale_queries) {
    const Term is_stale =
        is_c11 ? graph.terms.either(graph.terms.negate(workspace.origins.expand(query.is_held)),
                                    may_miss_return(graph, happens_before, query))
               : finds_cell_gone(graph, causes, query, forbidden);
    run.definitions[query.is_stale] = graph.terms.equal(query.is_stale, is_stale);
  }
  if (workspace.preparation.problem.specification != nullptr)
    order_calls(graph, happens_before, run);
  describe_moves(graph, edges, run.events.steps);

  const EarlyAccesses early =
      is_c11 ? add_races(graph, happens_before, run.events.stops) : EarlyAccesses();
  doubt_idle_iterations(graph, run.events);
  return graph.terms.all_of(
      std::array{graph.terms.negate(graph.terms.any_of(forbidden)),
                 is_coherent(graph, happens_before), has_atomic_blocks(graph, early),
                 is_c11 ? has_seq_cst_order(graph, happens_before, early)
                        : has_total_store_order(graph, edges, run.events.misses)});
}

} // namespace handoff::unrolling
