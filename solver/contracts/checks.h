// The claims that are about contracts alone.
#pragma once

#include "solver/engine.h"

namespace handoff {

/// A state that shows a contract to be imprecise, or no extension of another.
struct ContractWitness {
  std::string method;
  bool in_postcondition = false;
  SourcePos pos;
  int thread = 1;
  std::vector<Word> arguments;
  std::optional<Word> result;
  std::vector<Word> layout;
  Heap precondition_state; ///< Gives the names that the precondition binds their values.
  Heap state;
  std::vector<Heap> substates; ///< Of imprecision: two parts of `state` that satisfy the assertion.
  std::string sentence;
};

struct ContractOutcome {
  Verdict verdict = Verdict::unknown;
  UnknownReason reason = UnknownReason::solver;
  std::string detail;
  std::optional<ContractWitness> witness; ///< Confirmed by the reference interpreter.
  bool depth_cut = false;
  Statistics statistics;
};

ContractOutcome check_precise(const Model& model, const Contract& contract, const Bounds& bounds,
                              const EngineOptions& options, const Budget& budget);
ContractOutcome check_extends(const Model& model, const Contract& contract, const Contract& base,
                              const Bounds& bounds, const EngineOptions& options,
                              const Budget& budget);

} // namespace handoff
