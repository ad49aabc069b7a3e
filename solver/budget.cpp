#include "solver/budget.h"

#include "models/theory/share.h"

#include <cstdio>
#include <system_error>
#include <unistd.h>

namespace handoff {
namespace {

constexpr auto memory_check_interval = std::chrono::milliseconds(20);
/// In place of the time of the next check: memory ran out, and freeing it again changes nothing.
constexpr Budget::Clock::rep memory_ran_out = -1;

/// Zero where the system does not tell.
std::uint64_t resident_bytes() {
  std::FILE* file = std::fopen("/proc/self/statm", "re");
  if (file == nullptr) return 0;
  unsigned long long pages = 0;
  if (std::fscanf(file, "%*u %llu", &pages) != 1) pages = 0;
  std::fclose(file);
  return pages * std::uint64_t(sysconf(_SC_PAGESIZE));
}

} // namespace

std::optional<UnknownReason> Budget::exhausted() const {
  if (parent_ != nullptr)
    if (const auto reason = parent_->exhausted()) return reason;
  if (cancelled_) return UnknownReason::interrupted;
  if (!limits_.deadline && !limits_.memory_bytes) return std::nullopt;

  Clock::rep due = next_memory_check_;
  if (due == memory_ran_out) return UnknownReason::memory;
  const Clock::time_point now = Clock::now();
  if (limits_.deadline && now >= *limits_.deadline) return UnknownReason::time;
  if (!limits_.memory_bytes || now.time_since_epoch().count() < due) return std::nullopt;

  // Of the threads that find a check due, one makes it.
  const Clock::rep next = (now + memory_check_interval).time_since_epoch().count();
  if (!next_memory_check_.compare_exchange_strong(due, next)) return std::nullopt;
  if (resident_bytes() <= *limits_.memory_bytes) return std::nullopt;
  next_memory_check_ = memory_ran_out;
  return UnknownReason::memory;
}

void Budget::poll() const {
  const auto reason = exhausted();
  if (!reason) return;
  if (reason == UnknownReason::time) throw Undecided(*reason, "the time limit was reached");
  if (reason == UnknownReason::memory) throw Undecided(*reason, "the memory limit was reached");
  throw Undecided(*reason, "the run was interrupted");
}

double seconds_since(Budget::Clock::time_point moment) {
  return std::chrono::duration<double>(Budget::Clock::now() - moment).count();
}

Budget::Clock::time_point deadline_after(Budget::Clock::time_point moment, double seconds) {
  return moment +
         std::chrono::round<Budget::Clock::duration>(std::chrono::duration<double>(seconds));
}

Undecided current_failure() {
  try {
    throw;
  } catch (const Undecided& failure) {
    return failure;
  } catch (const ShareOverflow& failure) {
    return {UnknownReason::limit, failure.what()};
  } catch (const std::length_error& failure) {
    return {UnknownReason::limit, failure.what()};
  } catch (const std::bad_alloc&) {
    return {UnknownReason::memory, refused_memory};
  } catch (const std::system_error& failure) {
    const bool no_thread = failure.code() == std::errc::resource_unavailable_try_again;
    return {no_thread ? UnknownReason::memory : UnknownReason::internal,
            no_thread ? "the system refused another thread" : failure.what()};
  } catch (const std::exception& failure) {
    return {UnknownReason::internal, failure.what()};
  } catch (...) {
    return {UnknownReason::internal, "an exception of unknown type"};
  }
}

} // namespace handoff
