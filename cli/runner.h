// Runs a command's questions in parallel and within limits, and reports their answers.
#pragma once

#include "cli/options.h"
#include "cli/outputs.h"
#include "solver/claims/check.h"

namespace handoff {

/// What the runner lends to one task.
struct TaskContext {
  const Budget& budget;
  int jobs; ///< How many threads the task may use.
  std::function<void(const Progress&)> on_progress;
};

struct Task {
  /// The entry's model, and its result's name, claim and place. It is reported, as unknown, if the
  /// task throws or never ends.
  ReportEntry blank;
  /// Fills in a copy of `blank`. It runs again if its share of the time ran out and more is left.
  std::function<void(ReportEntry&, const TaskContext&)> decide;
};

/// A command that gives verdicts holds one of these, and so has --timeout, --memory and --jobs, all
/// the options of Outputs, a progress line, and an orderly end on Ctrl-C.
class Runner {
public:
  void declare(OptionTable& options);
  /// Refuses an output that cannot be written before it starts any task.
  llvm::Expected<ExitStatus> run(const std::vector<Task>& tasks, Shard shard = {});

  Outputs& outputs() { return outputs_; }
  /// Ends the run after so long at the latest, as --timeout does.
  void limit_time(double seconds);

private:
  Budget::Clock::time_point began_ = Budget::Clock::now();
  std::optional<double> timeout_;
  std::optional<std::uint64_t> memory_;
  std::optional<int> jobs_;
  Outputs outputs_;
};

} // namespace handoff
