// Runs a whole schedule on the reference interpreter. models/trace/replay.h also describes the run.
#pragma once

#include "models/interpreter/schedule.h"
#include "models/ir/problem.h"

#include <optional>
#include <string>

namespace handoff {

namespace interpreter {
class Observer;
} // namespace interpreter

struct ScheduleRun {
  /// Set if the schedule is no execution of the subject: the index of the move, and why.
  std::optional<std::size_t> stuck_at;
  std::string why_stuck;
  /// The axiom of the memory model that this move breaks, if that is why. The observer has then
  /// seen later moves too, since the axioms are tested at the end.
  std::string_view broken_axiom;
  /// The run ends at its first. A leak or a lack of progress is judged at the end, whatever the
  /// specification allows.
  std::optional<ViolationKind> fault;
  std::string cycle_flaw; ///< Why the schedule's cycle shows no lack of progress, if it does not.
};

/// Runs the subject, and checks condition 4 if there is a frame base. Ignores the specification.
ScheduleRun run_schedule(const Problem& problem, const Schedule& schedule,
                         interpreter::Observer* observer = nullptr);

} // namespace handoff
