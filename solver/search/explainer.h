// Decides exactly whether a specification can produce a symbolic history.
//
// It looks for a run that works for all values of the history's variables. Failing that, it takes a
// run that works for some, and goes on with each of the cases that this run leaves.
#pragma once

#include "solver/search/run_finder.h"

namespace handoff::search {

enum class Explanation : std::uint8_t {
  explained,
  refuted,
  cut, ///< Not explained, but a bound cut the specification short.
};

/// If refuted, `facts` are narrowed to a case in which no run exists.
Explanation explain(RunFinder& finder, const HistoryQuestion& history, Facts& facts);

} // namespace handoff::search
