// Decides exactly whether a specification can produce a symbolic history.
//
// It looks for a run that works for all values of the history's variables. Failing that, it takes a
// run that works for some, and goes on with each of the cases that this run leaves.
#pragma once

#include "solver/search/linearize/linearization_search.h"

namespace handoff::search {

enum class HistoryVerdict : std::uint8_t {
  linearizable,
  refuted,
  cut, ///< No run was found, but a bound cut the specification short.
};

/// If refuted, `path_condition` is narrowed to a case in which no run exists.
HistoryVerdict check_history(LinearizationSearch& search, const HistoryQuestion& history,
                             PathCondition& path_condition);

} // namespace handoff::search
