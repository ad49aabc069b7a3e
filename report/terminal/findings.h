// The evidence for a verdict, as the terminal shows it.
#pragma once

#include "report/report.h"
#include "report/terminal/style.h"

namespace handoff {

/// The execution or the state that shows a violation, and the sentence on what went wrong.
void show_counterexample(Page& page, const ReportEntry& entry, const TerminalOptions& options);

/// The actions at fault in a recorded history, or the order that explains it.
/// Of a violation it shows just the sentence, since `handoff check` shows the trace.
void show_order_advice(Page& page, const ReportEntry& entry);

void show_history_finding(Page& page, const ReportEntry& entry, const TerminalOptions& options);

} // namespace handoff
