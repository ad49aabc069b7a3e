// An execution as a table with one column for each thread.
#pragma once

#include "models/trace/trace.h"
#include "report/terminal/style.h"

namespace handoff {

struct TraceView {
  enum class Steps : std::uint8_t {
    all,
    folded, ///< Without those of the initialiser, and of calls that nothing interrupts.
    actions ///< Only calls and returns.
  };

  Steps steps = Steps::folded;
  std::optional<std::size_t> culprit; ///< The step to mark. Its call is never folded.
};

void show_trace(Page& page, const Model& model, const Trace& trace, TraceView view);

} // namespace handoff
