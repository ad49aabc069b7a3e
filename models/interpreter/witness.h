// The search behind find_witness(), for callers that can afford more values.
#pragma once

#include "models/replay.h"

namespace handoff::interpreter {

/// Free choices also try the numbers within `radius` of each word, which arithmetic may need.
WitnessSearch find_witness_nearby(const Problem& problem, const std::vector<Word>& layout,
                                  const History& history, Word radius);

} // namespace handoff::interpreter
