// Example executions of a library, to show what its contract lets happen.
#pragma once

#include "solver/engine.h"

namespace handoff {

/// Up to `count` executions with different histories in which every call returns, spread over the
/// numbers of calls and favouring those with overlapping calls. Throws Undecided.
std::vector<Schedule> sample_schedules(const Problem& problem, int count, const Budget& budget);

} // namespace handoff
