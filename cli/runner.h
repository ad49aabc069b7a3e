// Runs a command's questions in parallel and within limits, and reports their answers.
#pragma once

#include "cli/options.h"
#include "cli/outputs.h"
#include "cli/task.h"

namespace handoff {

/// A command that gives verdicts holds one of these, and so has --timeout, --memory and --jobs, all
/// the options of Outputs, a progress line, and an orderly end on Ctrl-C.
class Runner {
public:
  void declare(OptionTable& options);
  /// Refuses an output that cannot be written before it starts any task. If a task does not stop
  /// when told to, it reports what it has and ends the process.
  llvm::Expected<ExitStatus> run(const std::vector<Task>& tasks, Shard shard = {});

  Outputs& outputs() { return outputs_; }
  /// Ends the run after so long at the latest, as --timeout does.
  void limit_time(double seconds);

private:
  Budget::Limits limits() const;

  Budget::Clock::time_point began_ = Budget::Clock::now();
  std::optional<double> timeout_;
  std::optional<std::uint64_t> memory_;
  std::optional<int> jobs_;
  Outputs outputs_;
};

} // namespace handoff
