// Each round adds a call, and every second one a thread: most faults need few threads.
#include "driver/deepening.h"

#include "solver/names.h"

#include <fmt/core.h>

namespace handoff {

void deepen(ReportEntry& entry, Check check, bool adds_threads, CheckOptions options,
            const TaskContext& context) {
  // The time is for deeper bounds, and Z3 would start again from one call in every round.
  constexpr std::uint64_t brevity = 10;
  options.confirmation_work /= brevity;
  Bounds& bounds = check.bounds;
  for (int round = 1; bounds.calls < call_range.most; ++round) {
    context.on_provisional(entry);
    ++bounds.calls;
    if (adds_threads && round % 2 == 0 &&
        bounds.threads < std::min(bounds.calls, thread_range.most))
      ++bounds.threads;

    CheckResult deeper = run_check(*entry.model, check, options, context.budget);
    if (deeper.verdict == Verdict::unknown && deeper.reason != UnknownReason::internal) {
      add_sentence(entry.result.detail,
                   fmt::format("The next bounds, {} and {}, were not decided ({})",
                               counted(bounds.threads, "thread"), counted(bounds.calls, "call"),
                               name_of(deeper.reason)));
      return;
    }
    if (deeper.verdict == Verdict::verified && bounds.threads == entry.result.bounds.threads &&
        !entry.result.depth_cut)
      deeper.confirmed_calls = std::max(deeper.confirmed_calls, entry.result.confirmed_calls);
    add_effort(deeper.statistics, entry.result.statistics);
    entry.result = std::move(deeper);
    if (entry.result.verdict != Verdict::verified) return;
  }
}

} // namespace handoff
