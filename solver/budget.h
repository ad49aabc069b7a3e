// Limits on the time and memory of one check, and the way to stop it early.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

namespace handoff {

enum class UnknownReason : std::uint8_t {
  time,
  memory,
  solver,
  specification_cut, ///< A bound cut the specification short.
  vacuous,
  interrupted,
  limit,          ///< The problem is beyond a stated limit of the engine.
  not_applicable, ///< A theorem's hypothesis could not be shown.
  internal,       ///< A fault of Handoff's, such as a counterexample that does not replay.
  loop_cut,       ///< The bound on a loop hides whether it ends.

};

/// Unwinds an engine to its entry point, which answers `unknown`.
struct Undecided : std::runtime_error {
  Undecided(UnknownReason why, const std::string& detail)
      : std::runtime_error(detail), reason(why) {}
  UnknownReason reason;
};

constexpr const char* refused_memory = "the system refused more memory";

/// In a `catch (...)` block: why the exception leaves the answer unknown.
Undecided current_failure();

/// Safe to share between threads.
class Budget {
public:
  using Clock = std::chrono::steady_clock;

  struct Limits {
    std::optional<Clock::time_point> deadline;
    std::optional<std::uint64_t> memory_bytes; ///< Resident, for the whole process.
  };

  Budget() = default;
  /// Also ends when `parent` does, which must outlive it.
  explicit Budget(Limits limits, const Budget* parent = nullptr)
      : limits_(limits), parent_(parent) {}

  /// Safe in a signal handler.
  void cancel() { cancelled_ = true; }
  /// Why work must stop, if it must. Costs about as much as reading the clock.
  std::optional<UnknownReason> exhausted() const;
  /// Throws Undecided if work must stop.
  void poll() const;

private:
  Limits limits_;
  const Budget* parent_ = nullptr;
  std::atomic<bool> cancelled_ = false;
  mutable std::atomic<Clock::rep> next_memory_check_ = 0;
};

double seconds_since(Budget::Clock::time_point moment);
Budget::Clock::time_point deadline_after(Budget::Clock::time_point moment, double seconds);

} // namespace handoff
