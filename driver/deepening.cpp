// Each round adds a call, and every second one a thread: most faults need few threads.
#include "driver/deepening.h"

#include "solver/names.h"

#include <fmt/core.h>

namespace handoff {

void deepen(ReportEntry& entry, Check check, bool adds_threads, const CheckOptions& options,
            const TaskContext& context) {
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
    add_effort(deeper.statistics, entry.result.statistics);
    entry.result = std::move(deeper);
    if (entry.result.verdict != Verdict::verified) return;
  }
}

} // namespace handoff
