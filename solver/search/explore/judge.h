// Looks for the violations of a property, which no single step shows.
#pragma once

#include "solver/search/explore/stepper.h"

namespace handoff::search {

class Journal;

class Judge {
public:
  virtual ~Judge() = default;

  /// Is shown each step of a pass, with the normal form of its target, even if that is known.
  virtual std::optional<ViolationKind> check(const State& state, const Step& step) = 0;

  /// The counterexample, given a journal that has got to a state in which check() found one.
  virtual Schedule explain(Journal& journal) = 0;

  /// The loops whose bound has kept it from seeing everything.
  virtual std::set<SourcePos> cut_loops() const { return {}; }
};

} // namespace handoff::search
