// The terms and the Z3 context of one job. They are slow to make, so they serve one mix after
// another, of any problem of the model.
#pragma once

#include "solver/engine.h"
#include "solver/smt/smt.h"

namespace handoff::formula {

class Workbench {
public:
  Workbench(const Model& model, const EngineOptions& options, const Budget& parent)
      : budget({}, &parent), terms(model.statics),
        smt(terms, budget, options.dump, options.allowance), allowance_(options.allowance) {}

  /// Pays for the terms that were built, and throws Undecided if work must stop.
  void poll();
  /// No term, solution or formula from before may be used again.
  void clear();

  Budget budget;
  Terms terms;
  Smt smt;

private:
  Allowance* allowance_;
  std::uint64_t work_paid_ = 0;
};

} // namespace handoff::formula
