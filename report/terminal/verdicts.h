// A report as text for people.
#pragma once

#include "report/report.h"
#include "report/terminal/style.h"

namespace handoff {

std::string entry_text(const ReportEntry& entry, const TerminalOptions& options);
void show_inferred_contract(Page& page, const InferredModel& model);
/// The last line: how many entries have each verdict.
std::string summary_text(const Report& report, const TerminalOptions& options);

} // namespace handoff
