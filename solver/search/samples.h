// Sample executions of a library.
#pragma once

#include "solver/engine.h"

namespace handoff {

/// Up to `count` schedules with different histories. Gives those that it has if the budget ends.
std::vector<Schedule> sample_schedules(const Problem& problem, int count, const Budget& budget);

} // namespace handoff
