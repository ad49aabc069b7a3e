// The last resort against work that ignores its budget, as Z3 and a pipe without a writer do.
#pragma once

#include "solver/budget.h"

#include <functional>
#include <thread>

namespace handoff {

constexpr std::chrono::milliseconds watch_tick{100};

/// The time that work gets to stop once it should have.
class GracePeriod {
public:
  /// Is told at each tick why the work should have stopped, if it should.
  bool is_over(std::optional<UnknownReason> reason);

private:
  std::optional<UnknownReason> reason_;
  Budget::Clock::time_point since_;
};

/// Watches the thread that makes it, for as long as it lives. If that outstays its budget, the
/// watchdog calls `last_words` and ends the process with the status of `unknown`.
class Watchdog {
public:
  using LastWords = std::function<void(const Undecided&)>;

  Watchdog(std::optional<Budget::Clock::time_point> deadline, LastWords last_words);

  /// Ends at the deadline, and at a stop signal.
  const Budget& budget() const { return budget_; }
  /// Ends the watch. Throws Undecided if it took a stop signal, which nobody else will now see.
  void dismiss();

private:
  void watch(const std::stop_token& stop);

  Budget budget_;
  LastWords last_words_;
  std::jthread thread_;
};

} // namespace handoff
