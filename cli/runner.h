// Runs a command's questions in parallel and within limits, and reports their answers.
#pragma once

#include "cli/options.h"
#include "cli/outputs.h"
#include "driver/task.h"

namespace handoff {

/// A command that gives verdicts holds one of these, and so has --timeout, --memory and --jobs, all
/// the options of Outputs, a progress line, and an orderly end on Ctrl-C.
class Runner {
public:
  void declare(OptionTable& options);
  /// Reads a command's input and makes its tasks. It should pass on the function that it is given,
  /// as LoadOptions::poll.
  using Reading = std::function<llvm::Expected<std::vector<Task>>(const std::function<void()>&)>;

  /// Refuses an output that cannot be written, or would replace a model's file or one of `inputs`,
  /// before it starts any task. If the reading or a task does not stop when told to, it reports
  /// what it has and ends the process.
  llvm::Expected<ExitStatus> run(const Reading& read, const std::vector<std::string>& inputs = {},
                                 Shard shard = {});

  Outputs& outputs() { return outputs_; }
  /// Ends the run after so long at the latest, as --timeout does.
  void limit_time(double seconds);

private:
  Budget::Limits limits() const;
  llvm::Expected<ExitStatus> run_tasks(const std::vector<Task>& tasks, Shard shard);

  Budget::Clock::time_point began_ = Budget::Clock::now();
  std::optional<double> timeout_;
  std::optional<std::uint64_t> memory_;
  std::optional<int> jobs_;
  Outputs outputs_;
};

} // namespace handoff
