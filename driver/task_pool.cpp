// The rounds, and the record of each task that the reporting thread reads.
#include "driver/task_pool.h"

#include "driver/machine.h"
#include "solver/names.h"

#include <fmt/core.h>

#include <utility>

namespace handoff {
namespace {

using Clock = Budget::Clock;

/// A brief round gives this many times less than a fair share. It is all that an attempt wastes.
constexpr std::size_t brevity = 8;

bool ran_out_of(UnknownReason reason, const CheckResult& result) {
  return result.verdict == Verdict::unknown && result.reason == reason;
}

} // namespace

TaskPool::TaskPool(const std::vector<Task>& tasks, Budget::Limits limits, int jobs)
    : tasks_(tasks), limits_(limits), jobs_(jobs), budget_({.deadline = limits.deadline}) {
  for (const Task& task : tasks) slots_.push_back({task.blank});
  coordinator_ = std::thread([this] {
    for (const Round round : {Round::brief, Round::shared, Round::alone}) run_round(round);
  });
}

TaskPool::~TaskPool() {
  cancel();
  coordinator_.join();
}

std::vector<std::size_t> TaskPool::entrants(Round round) const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::size_t> indices;
  for (std::size_t index = 0; index < slots_.size(); ++index) {
    const Slot& slot = slots_[index];
    if (!slot.is_settled &&
        (round == Round::alone || !ran_out_of(UnknownReason::memory, slot.entry.result)))
      indices.push_back(index);
  }
  return indices;
}

std::size_t TaskPool::unsettled() const {
  const std::scoped_lock lock(mutex_);
  return slots_.size() - settled_;
}

void TaskPool::run_round(Round round) {
  const std::vector<std::size_t> indices = entrants(round);
  const std::size_t workers =
      round == Round::alone ? 1 : std::min(std::size_t(jobs_), indices.size());
  std::atomic<std::size_t> next = 0;
  const auto serve = [&] {
    for (std::size_t at = next++; at < indices.size(); at = next++) {
      const std::size_t left = indices.size() - at;
      std::size_t turns = (left + workers - 1) / workers;
      const Budget::Limits fair = share_of(turns);
      // Earlier tasks may be waiting for another turn, so even the last must leave them time.
      if (round == Round::brief && !tasks_[indices[at]].fills_its_time)
        if (const std::size_t all_turns = (unsettled() + workers - 1) / workers; all_turns > 1)
          turns = all_turns * brevity;
      attempt(indices[at], share_of(turns), fair, jobs_ / int(std::min(workers, left)),
              workers == 1, round == Round::alone);
    }
  };
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < workers) helpers.emplace_back(serve);
  } catch (const std::system_error&) {
    // Fewer threads only take longer.
  }
  serve();
}

Budget::Limits TaskPool::share_of(std::size_t turns) const {
  Budget::Limits share = limits_;
  const auto now = Clock::now();
  if (share.deadline && turns > 1) share.deadline = now + (*share.deadline - now) / int(turns);
  return share;
}

bool TaskPool::begin(Slot& slot, const Budget::Limits& limits, bool is_last) {
  const std::scoped_lock lock(mutex_);
  if (slot.is_settled) return false;
  const bool had_as_long = ran_out_of(UnknownReason::time, slot.entry.result) &&
                           *limits.deadline - Clock::now() <= slot.time_had;
  slot.is_running = !had_as_long && !(slot.is_answered && budget_.exhausted());
  if (!slot.is_running && is_last) settle(slot);
  return slot.is_running;
}

void TaskPool::attempt(std::size_t index, Budget::Limits limits, Budget::Limits fair, int jobs,
                       bool is_alone, bool is_last) {
  Slot& slot = slots_[index];
  const auto update = [&](const auto& change) {
    const std::scoped_lock lock(mutex_);
    if (!slot.is_settled) change();
  };
  const auto answer = [&](ReportEntry entry) {
    slot.entry = std::move(entry);
    slot.is_answered = true;
  };
  const Budget budget(limits, &budget_);
  const Budget fair_share(fair, &budget_);
  const TaskContext context{
      budget, jobs, [&](const Progress& progress) { update([&] { slot.progress = progress; }); },
      [&](const ReportEntry& provisional) { update([&] { answer(provisional); }); }, fair_share};

  const auto began = Clock::now();
  if (!begin(slot, limits, is_last)) return;
  ReportEntry entry = tasks_[index].blank;
  try {
    budget.poll();
    tasks_[index].decide(entry, context);
  } catch (...) {
    const Undecided failure = current_failure();
    make_unknown(entry.result, failure.reason, failure.what());
  }
  entry.result.seconds = seconds_since(began);

  const bool lacked_memory = ran_out_of(UnknownReason::memory, entry.result);
  if (lacked_memory) release_free_memory();
  const bool may_do_better =
      (lacked_memory && !is_alone) ||
      (ran_out_of(UnknownReason::time, entry.result) && limits.deadline != limits_.deadline);
  update([&] {
    answer(std::move(entry));
    slot.is_running = false;
    slot.time_had = Clock::now() - began;
    if (is_last || !may_do_better) settle(slot);
  });
}

void TaskPool::settle(Slot& slot) {
  if (!std::exchange(slot.is_settled, true)) ++settled_;
  while (leading_settled_ < slots_.size() && slots_[leading_settled_].is_settled)
    ++leading_settled_;
  changed_.notify_all();
}

std::size_t TaskPool::wait(std::size_t known, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [&] { return leading_settled_ > known; });
  return leading_settled_;
}

std::optional<UnknownReason> TaskPool::overdue() const {
  return Budget(limits_, &budget_).exhausted();
}

void TaskPool::abandon(UnknownReason reason) {
  const std::scoped_lock lock(mutex_);
  for (Slot& slot : slots_) {
    if (!slot.is_answered) {
      CheckResult& result = slot.entry.result;
      make_unknown(result, reason,
                   slot.is_running ? "The check did not stop when told to, and was abandoned"
                                   : "The run ended before this check began");
      if (slot.progress.is_last) result.finished_bounds = slot.progress.passed;
      slot.is_answered = true;
    }
    settle(slot);
  }
}

std::string TaskPool::status() const {
  const std::scoped_lock lock(mutex_);
  const auto running = std::ranges::find_if(
      slots_, [](const Slot& slot) { return slot.is_running && !slot.is_settled; });
  if (running == slots_.end()) return "";
  std::string text = fmt::format("[{}/{}] {}", running - slots_.begin() + 1, slots_.size(),
                                 running->entry.result.name);
  const Progress& progress = running->progress;
  if (progress.passed)
    text += fmt::format(": passed {}, {}", counted(progress.passed->threads, "thread"),
                        counted(progress.passed->calls, "call"));
  return progress.obligation.empty() ? text : text + " (" + progress.obligation + ")";
}

} // namespace handoff
