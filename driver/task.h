// One question that a command asks, and what it is lent to answer it.
#pragma once

#include "report/report.h"
#include "solver/claims/check.h"

namespace handoff {

struct TaskContext {
  const Budget& budget;
  int jobs; ///< How many threads the task may use.
  std::function<void(const Progress&)> on_progress;
  /// Takes a true answer that the task hopes to improve on, to report if it never ends.
  std::function<void(const ReportEntry&)> on_provisional;
  /// The task's fair share of the time, of which `budget` may be a part. It is for work that is
  /// short, and would not be tried again.
  const Budget& fair_share;
};

struct Task {
  /// The entry's model, and its result's name, claim and place. It is reported, as unknown, if the
  /// task throws or never ends.
  ReportEntry blank;
  /// Fills in a copy of `blank`. It runs again if its share of the time ran out and more is left.
  std::function<void(ReportEntry&, const TaskContext&)> decide;
  bool fills_its_time = false; ///< It gives a better answer the longer it may run.
};

} // namespace handoff
