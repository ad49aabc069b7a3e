// Bounds on how often loops repeat, found by running them on the locals that hold constants.
#pragma once

#include "models/passes/loop_forest.h"

namespace handoff {

/// A loop that may repeat more often than this is not taken to be constant.
constexpr int max_constant_trips = 10'000;

/// Loop::constant_trips for each loop of the forest.
std::vector<int> constant_trip_counts(const Routine& routine, const LoopForest& forest);

} // namespace handoff
