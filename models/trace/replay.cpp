#include "models/trace/replay.h"

#include "models/interpreter/layout.h"
#include "models/interpreter/run.h"
#include "models/trace/trace_builder.h"

namespace handoff {

Replay replay(const Problem& problem, const Schedule& schedule) {
  if (auto error = interpreter::layout_error(*problem.model, schedule.layout))
    return {.stuck_at = 0, .why_stuck = std::move(*error)};
  interpreter::Naming naming(problem, schedule.layout);
  // The first run learns names, so that early steps can use those that later ones reveal.
  interpreter::TraceBuilder learner(problem, schedule, naming);
  ScheduleRun run = run_schedule(problem, schedule, &learner);
  naming.name_remaining_fields();

  Schedule allowed = schedule;
  if (!run.broken_axiom.empty()) allowed.moves.resize(run.stuck_at.value());
  interpreter::TraceBuilder builder(problem, allowed, naming);
  run_schedule(problem, allowed, &builder);
  return {builder.finish(run.fault), run.stuck_at, std::move(run.why_stuck),
          std::move(run.cycle_flaw)};
}

} // namespace handoff
