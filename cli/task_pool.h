// Works through tasks on threads of its own, sharing out the cores and the time.
#pragma once

#include "cli/task.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace handoff {

/// Each task first gets a fair share of the time, so that a hard one cannot starve the rest. Those
/// that ran out of it, or out of the memory that others were using, then run again one by one.
class TaskPool {
public:
  /// Starts the work. The tasks must outlive the pool.
  TaskPool(const std::vector<Task>& tasks, Budget::Limits limits, int jobs);
  /// Waits for the tasks that are running.
  ~TaskPool();

  /// Waits until more than `known` leading tasks are settled, or for `patience`. Gives how many
  /// are.
  std::size_t wait(std::size_t known, std::chrono::milliseconds patience);
  /// Of a settled task, which no thread touches again.
  ReportEntry& entry(std::size_t index) { return slots_[index].entry; }

  void cancel() { budget_.cancel(); }
  /// Why tasks that are running should have stopped, if they should.
  std::optional<UnknownReason> overdue() const;
  /// Settles every task with what is known of it. Those that are running go on, unheard.
  void abandon(UnknownReason reason);

  /// "[2/5] name: obligation, holds with 3 calls", of the first task that is running.
  std::string status() const;

private:
  struct Slot {
    ReportEntry entry;
    bool is_running = false;
    bool is_answered = false;
    bool is_settled = false;
    Progress progress;
    Budget::Clock::duration time_had{};
  };

  void first_round();
  void second_round();
  /// The limits of one of so many tasks that must run one after the other.
  Budget::Limits share_of(std::size_t turns) const;
  void attempt(std::size_t index, Budget::Limits limits, int jobs, bool is_alone, bool is_last);
  void settle(Slot& slot);

  const std::vector<Task>& tasks_;
  const Budget::Limits limits_;
  const int jobs_;
  Budget budget_; ///< Without the limit on memory, of which a budget that runs out stays out.

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Slot> slots_;
  std::size_t leading_settled_ = 0;
  std::thread coordinator_;
};

} // namespace handoff
