// What one thread of the search needs to turn a state into its stored successors.
#pragma once

#include "solver/search/history_judge.h"
#include "solver/search/stepper.h"

namespace handoff::search {

struct Worker {
  Worker(const Setup& setup, const PassRules& rules, Oracle& oracle)
      : stepper(setup, rules, oracle),
        canonicalizer(setup.terms, setup.subject,
                      setup.specification ? &*setup.specification : nullptr),
        canonical_rules{setup.is_symmetric, setup.reductions.dead_data},
        packer({&setup.subject, !setup.is_symmetric, &rules.counted_loops, !rules.saturates}) {
    if (rules.keeps_history && setup.specification) judge.emplace(setup, oracle);
  }

  Stepper stepper;
  Canonicalizer canonicalizer;
  CanonicalRules canonical_rules;
  Packer packer;
  std::optional<HistoryJudge> judge;
};

/// Which successor to take.
struct Turn {
  Moves moves;
  std::uint32_t ordinal;
};

/// The way to a state from the one before all others.
using Route = std::vector<Turn>;

} // namespace handoff::search
