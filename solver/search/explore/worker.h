// What one thread of the search needs to turn a state into its stored successors.
#pragma once

#include "solver/search/explore/judge.h"
#include "solver/search/linearize/history_cache.h"

namespace handoff::search {

struct Worker {
  Worker(const Setup& setup, const PassRules& rules, SolverCache& solver)
      : stepper(setup, rules, solver),
        canonicalizer(setup.terms, setup.subject,
                      setup.specification ? &*setup.specification : nullptr),
        // The events of an execution graph are named by their threads, and fairness is to each.
        canonical_rules{.is_symmetric = setup.reductions.symmetry && !rules.keeps_graph() &&
                                        !(rules.progress && rules.progress->is_tail),
                        .drops_dead = setup.reductions.dead_data,
                        .keeps_lost_cells = setup.problem.property == Property::leak_free,
                        .forgets_orders = rules.forgets_orders,
                        .scalarset = rules.scalarset ? &*rules.scalarset : nullptr},
        packer({&setup.subject, !canonical_rules.is_symmetric, &rules.counted_loops,
                !rules.saturates, false,
                rules.guess != nullptr &&
                    rules.guess->effect != LinearizationGuess::Effect::any_time}) {
    if (rules.keeps_history && setup.specification && !rules.progress)
      histories.emplace(setup, solver);
    if (rules.make_judge) judge = rules.make_judge(rules, solver);
  }

  Stepper stepper;
  Canonicalizer canonicalizer;
  CanonicalRules canonical_rules;
  Packer packer;
  std::optional<HistoryCache> histories;
  std::unique_ptr<Judge> judge;
};

/// Which successor to take.
struct Turn {
  Moves moves;
  std::uint32_t ordinal;
};

/// The way to a state from State{}, which comes before the initial states.
using Route = std::vector<Turn>;

} // namespace handoff::search
