// One execution: a constant for each variable and static, read from one or two solutions.
#pragma once

#include "encoding/unroll/unroll.h"
#include "solver/smt/smt.h"

namespace handoff::formula {

/// Picks out some variables and statics.
using LeafFilter = std::function<bool(Term leaf)>;
using StopFilter = std::function<bool(const unrolling::Stop&)>;

/// The number of a variable of any sort.
inline std::uint32_t number_of(Term variable) {
  return variable.is_node() ? std::uint32_t(variable.node().value) : variable.index();
}

/// The terms that it is asked about must be expanded (see Origins).
class Valuation {
public:
  Valuation(Terms& terms, Solution solution);
  /// Takes the leaves that `is_overridden` picks from `solution`, and the rest from `base`.
  Valuation(const Valuation& base, Solution solution, LeafFilter is_overridden);

  Term constant_for(Term leaf);
  /// The term with constants for the leaves that `is_fixed` picks.
  Term fix(Term term, const LeafFilter& is_fixed);
  Word value(Term word);
  bool holds(Term condition);

  /// Sorts the events of the execution by time.
  using Time = std::tuple<Word, int, int>;
  Time time_of(const unrolling::Run& run, unrolling::Point point);

  /// The first to be reached of the stops that `is_wanted` picks, or null.
  const unrolling::Stop* first_stop(const unrolling::Run& run, const StopFilter& is_wanted);

private:
  Terms* terms_;
  std::function<Word(Term leaf)> source_;
  TermMap<Term> constants_;
  TermMap<Term> truths_;
};

/// A fault or a wrong guess, after which the rest of an execution means nothing.
bool is_failure(const unrolling::Stop& stop);

/// That one of the stops which `is_wanted` picks is reached.
Term reaches_any(Terms& terms, const unrolling::Run& run, const StopFilter& is_wanted);

} // namespace handoff::formula
