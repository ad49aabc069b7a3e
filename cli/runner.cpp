// The thread that reports: it prints answers in order, shows progress and has the last word.
#include "cli/runner.h"

#include "cli/command.h"
#include "driver/machine.h"
#include "driver/task_pool.h"
#include "driver/watchdog.h"
#include "support/output_file.h"

#include <fmt/core.h>

#include <unistd.h>

namespace handoff {
namespace {

/// Reading may go on a little past the deadline, so that even then the checks can be named.
constexpr std::chrono::milliseconds reading_overtime{300};

/// One line on standard error, if that is a terminal, which is rewritten in place.
class ProgressLine {
public:
  ~ProgressLine() { clear(); }

  void show(const std::string& status, double seconds) {
    if (!is_wanted_ || status.empty()) return;
    const std::string text = fmt::format("{:.0f} s {}", seconds, status);
    // A line that wraps cannot be rewritten in place.
    const std::size_t width = std::max<std::size_t>(terminal_width(STDERR_FILENO), 2) - 1;
    print_error("\r" + wrap(text, width, width).front() + "\x1b[K");
    is_shown_ = true;
  }
  void clear() {
    if (std::exchange(is_shown_, false)) print_error("\r\x1b[K");
  }

private:
  bool is_wanted_ = is_terminal(STDERR_FILENO);
  bool is_shown_ = false;
};

std::vector<std::string> input_paths(const std::vector<Task>& tasks,
                                     const std::vector<std::string>& others) {
  std::set<std::string> paths(others.begin(), others.end());
  for (const Task& task : tasks)
    for (const SourceFile& file : task.blank.model->files) paths.insert(file.path);
  return {paths.begin(), paths.end()};
}

} // namespace

void Runner::declare(OptionTable& options) {
  options.heading("Limits");
  options.duration("timeout", timeout_,
                   "end the whole run after so many seconds, or 500ms, 5m or 2h; what is not "
                   "decided by then is unknown");
  options.size("memory", memory_,
               "end a check as unknown when the process holds this much, such as 4G (default "
               "three quarters of the machine's)");
  options.integer("jobs", jobs_, {1, 1024}, "threads to work on; by default one for each core");
  outputs_.declare(options);
}

void Runner::limit_time(double seconds) {
  timeout_ = std::min(seconds, timeout_.value_or(seconds));
}

Budget::Limits Runner::limits() const {
  Budget::Limits limits{.memory_bytes = memory_ ? *memory_ : default_memory_limit()};
  if (timeout_) limits.deadline = deadline_after(began_, *timeout_);
  return limits;
}

llvm::Expected<ExitStatus> Runner::run(const Reading& read, const std::vector<std::string>& inputs,
                                       Shard shard) {
  const auto give_up = [&](const Undecided& failure) {
    print_error(fmt::format("handoff: {} while the input was being read\n", failure.what()));
    outputs_.finish_empty({.shard = shard, .seconds = seconds_since(began_)});
  };
  std::optional<Budget::Clock::time_point> deadline = limits().deadline;
  if (deadline) *deadline += reading_overtime;

  std::vector<Task> tasks;
  try {
    Watchdog watchdog(deadline, give_up);
    auto made = read([&] { watchdog.budget().poll(); });
    if (!made) return made.takeError();
    tasks = std::move(*made);
    watchdog.dismiss();
  } catch (...) {
    give_up(current_failure());
    return ExitStatus::unknown;
  }
  if (llvm::Error error = outputs_.prepare(input_paths(tasks, inputs))) return error;
  return run_tasks(tasks, shard);
}

llvm::Expected<ExitStatus> Runner::run_tasks(const std::vector<Task>& tasks, Shard shard) {
  TaskPool pool(tasks, limits(), jobs_ ? *jobs_ : available_cores());
  Report report{.shard = shard};
  llvm::Error errors = llvm::Error::success();
  bool can_print = true;
  bool is_abandoned = false;
  ProgressLine progress;
  for (GracePeriod grace; report.entries.size() < tasks.size();) {
    const std::size_t settled = pool.wait(report.entries.size(), watch_tick);
    if (settled == report.entries.size()) progress.show(pool.status(), seconds_since(began_));
    while (report.entries.size() < settled) {
      report.entries.push_back(std::move(pool.entry(report.entries.size())));
      progress.clear();
      if (!can_print) continue;
      llvm::Error error = outputs_.show(report.entries.back());
      can_print = !error;
      errors = llvm::joinErrors(std::move(errors), std::move(error));
    }
    if (take_stop_signal() || !can_print) pool.cancel();
    if (const auto reason = pool.overdue(); grace.is_over(reason)) {
      pool.abandon(*reason);
      is_abandoned = true;
    }
  }

  report.seconds = seconds_since(began_);
  errors = llvm::joinErrors(std::move(errors), outputs_.finish(report, can_print));
  auto status = errors ? llvm::Expected<ExitStatus>(std::move(errors)) : exit_status(report);
  // A thread that will not stop cannot be joined.
  if (is_abandoned) std::_Exit(int(conclude(std::move(status))));
  return status;
}

} // namespace handoff
