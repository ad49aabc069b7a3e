// The reference interpreter's entry point for checking the schedule that an engine reports.
#pragma once

#include "models/interpreter/schedule.h"
#include "models/trace/trace.h"

namespace handoff {

struct Replay {
  Trace trace; ///< Up to the fault, the end, or the move that does not apply.
  /// Set if the schedule is no execution of the subject: the index of the move, and why.
  std::optional<std::size_t> stuck_at;
  std::string why_stuck;
  std::string cycle_flaw; ///< See ScheduleRun.
};

/// Runs the subject, and checks condition 4 if there is a frame base. Ignores the specification.
Replay replay(const Problem& problem, const Schedule& schedule);

} // namespace handoff
