// Works through tasks on threads of its own, sharing out the cores and the time.
#pragma once

#include "driver/task.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace handoff {

/// Where time is limited, each task first gets a little of it, so that hard ones cannot starve the
/// easy ones, and then a fair share of the rest. Last, those that may have lacked the time or the
/// memory that others were using run one by one.
class TaskPool {
public:
  /// Starts the work. The tasks must outlive the pool.
  TaskPool(const std::vector<Task>& tasks, Budget::Limits limits, int jobs);
  /// Waits for the tasks that are running.
  ~TaskPool();

  /// Waits until more than `known` leading tasks are settled, or for `patience`. Gives how many
  /// are.
  std::size_t wait(std::size_t known, std::chrono::milliseconds patience);
  /// The entry of a settled task, which no thread touches again.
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

  enum class Round : std::uint8_t { brief, shared, alone };

  std::vector<std::size_t> entrants(Round round) const;
  std::size_t unsettled() const;
  void run_round(Round round);
  /// The limits of a task after which its thread must run `turns - 1` more.
  Budget::Limits share_of(std::size_t turns) const;
  /// Whether an attempt within these limits could do better than the last.
  bool begin(Slot& slot, const Budget::Limits& limits, bool is_last);
  void attempt(std::size_t index, Budget::Limits limits, Budget::Limits fair, int jobs,
               bool is_alone, bool is_last);
  void settle(Slot& slot);

  const std::vector<Task>& tasks_;
  const Budget::Limits limits_;
  const int jobs_;
  /// It has no limit on memory: each attempt gets its own, since a Budget that has once run out of
  /// memory stays exhausted.
  Budget budget_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Slot> slots_;
  std::size_t settled_ = 0;
  std::size_t leading_settled_ = 0;
  std::thread coordinator_;
};

} // namespace handoff
