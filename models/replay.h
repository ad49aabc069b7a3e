// The reference interpreter's entry points for checking what an engine claims.
#pragma once

#include "models/schedule.h"
#include "models/trace.h"

namespace handoff {

struct Replay {
  Trace trace; ///< Up to the fault, the end, or the move that does not apply.
  /// Set if the schedule is no execution of the subject: the index of the move, and why.
  std::optional<std::size_t> stuck_at;
  std::string why_stuck;
};

/// Runs the subject, and checks condition 4 if there is a frame base. Ignores the specification.
Replay replay(const Problem& problem, const Schedule& schedule);

enum class WitnessSearch : std::uint8_t { found, none, gave_up };

/// Looks by brute force for a run of the problem's specification whose history linearizes this one,
/// which is the subject's. Its free choices are tried with the words of the history and a few
/// others, so only `found` is certain.
WitnessSearch find_witness(const Problem& problem, const std::vector<Word>& layout,
                           const History& history);

} // namespace handoff
