// Turns a schedule into a counterexample, if the reference interpreter agrees that it is one.
#pragma once

#include "models/trace/replay.h"
#include "solver/claims/plan.h"
#include "solver/claims/result.h"

namespace handoff {

struct Violation {
  ViolationKind kind;
  Counterexample counterexample;
};

/// The violation in a replayed schedule: its fault, or else a history that the specification
/// cannot produce. Throws Undecided if that cannot be told.
std::optional<Violation> violation_in(const Goal& goal, const Schedule& schedule, Trace trace,
                                      const EngineOptions& options, const Budget& budget);

/// Replays what an engine found. Throws Undecided unless it is the violation that the engine says.
/// Gives nothing if the history fails only for the guess of where the specification's globals lie.
std::optional<Violation> confirm(const Goal& goal, const Outcome& outcome,
                                 const EngineOptions& options, const Budget& budget);

} // namespace handoff
