// Traces and histories as the page's Executions, which page/data.d.ts describes.
#pragma once

#include "report/html/excerpts.h"
#include "report/report.h"

namespace handoff {

/// The counterexample's trace, or each history that a question was about.
llvm::json::Array execution_data(const ReportEntry& entry, Excerpts& excerpts);

} // namespace handoff
