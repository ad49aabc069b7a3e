#include "driver/watchdog.h"

#include "driver/machine.h"
#include "report/report.h"

#include <condition_variable>
#include <mutex>

namespace handoff {

bool GracePeriod::is_over(std::optional<UnknownReason> reason) {
  const auto now = Budget::Clock::now();
  if (!reason || reason != reason_) since_ = now;
  reason_ = reason;
  // Freeing memory is slow, and the other tasks still need it.
  return reason && now - since_ >= std::chrono::seconds(reason == UnknownReason::memory ? 10 : 1);
}

Watchdog::Watchdog(std::optional<Budget::Clock::time_point> deadline, LastWords last_words)
    : budget_({.deadline = deadline}), last_words_(std::move(last_words)) {
  hold_stop_signals();
  thread_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
}

void Watchdog::dismiss() {
  thread_.request_stop();
  thread_.join();
  if (budget_.exhausted() == UnknownReason::interrupted) budget_.poll();
}

void Watchdog::watch(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any wake;
  GracePeriod grace;
  while (!wake.wait_for(lock, stop, watch_tick, [&] { return stop.stop_requested(); })) {
    if (take_stop_signal()) budget_.cancel();
    if (!grace.is_over(budget_.exhausted())) continue;
    try {
      budget_.poll();
    } catch (const Undecided& failure) {
      last_words_(failure);
    }
    std::_Exit(int(ExitStatus::unknown));
  }
}

} // namespace handoff
