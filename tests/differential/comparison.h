// Gives one problem to every decider, and finds where they cannot all be right.
#pragma once

#include "brute_force.h"
#include "solver/engine.h"

namespace handoff::differential {

struct Decider {
  std::string name;
  std::function<Outcome(const Problem&, const EngineOptions&, const Budget&)> engine;
  EngineOptions options;
  unsigned period = 1;      ///< A costly one is given only every so many generated models.
  bool only_proves = false; ///< It never refutes, and does not say what can return.
};

/// The search engine with every reduction, with each one off, with none; each of its proving
/// passes alone; and the formula engine.
std::vector<Decider> all_deciders();

struct Panel {
  std::vector<Decider> deciders = all_deciders();
  std::size_t effort = 3000; ///< Of the oracle.
  int seconds = 5;           ///< For each decider, after which its answer is `unknown`.
};

Budget budget_of(const Panel& panel);

/// The panel with only the deciders whose turn it is.
Panel panel_for_seed(Panel panel, std::uint64_t seed);

struct Disagreement {
  std::string decider; ///< The one that the evidence speaks against.
  std::string complaint;
  std::string detail;
};

/// A violation that the reference interpreter has replayed.
struct Evidence {
  std::string source;
  ViolationKind kind;
  int calls;
  bool is_within_loop_bounds;
  std::string story;
};

struct Comparison {
  /// "verified", "vacuous", "unknown", or a kind of violation.
  std::string verdict;
  std::vector<Disagreement> disagreements;
  std::vector<Evidence> evidence;
  std::string by_theorem; ///< How a check with `via` or `by frame` ended.
  bool oracle_refutes = false;
  bool oracle_is_exhaustive = false;
  std::vector<std::string> proved_by;    ///< The passes that verified it on their own.
  std::vector<std::string> undecided;    ///< The deciders that answered `unknown`.
  std::map<std::string, double> seconds; ///< Of CPU, for each decider that was asked.
};

/// Engines may assume that a specification is safe, so if it is not, that is what is compared.
Comparison compare_deciders(const Problem& problem, const Panel& panel);

} // namespace handoff::differential
