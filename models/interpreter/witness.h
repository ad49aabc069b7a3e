// Searches a specification, by brute force, for a run that linearizes a concrete history.
#pragma once

#include "models/ir/problem.h"
#include "models/theory/history.h"

namespace handoff {

enum class WitnessSearch : std::uint8_t { found, none, gave_up };

/// Looks by brute force for a run of the problem's specification whose history linearizes this one,
/// which is the subject's. Its free choices are tried with the words of the history and a few
/// others, so only `found` is certain. They also try the numbers within `radius` of each word.
WitnessSearch find_witness(const Problem& problem, const std::vector<Word>& layout,
                           const History& history, Word radius = 0);

} // namespace handoff
