// The sentences that all forms of report share.
#pragma once

#include "report/report.h"

namespace handoff {

/// The kind of violation, the reason for `unknown`, or nothing for a pass.
std::string_view verdict_cause(const CheckResult& result);
/// What went wrong, or why nothing is known; empty for most passes.
std::string verdict_sentence(const CheckResult& result);
/// "2 threads and 4 calls".
std::string threads_and_calls(const Bounds& bounds);

/// How far an unknown result got. It must have finished bounds.
std::string describe_finished_bounds(const CheckResult& result);

/// What the verdict covers and assumes, a paragraph in each string.
std::vector<std::string> verdict_scope(const ReportEntry& entry);
/// The same, and what was inferred for a source file.
std::vector<std::string> scope_and_inference(const ReportEntry& entry);
/// The execution that shows a violation, or null.
const Trace* violating_trace(const CheckResult& result);
/// "init" or "thread 2".
std::string thread_title(int thread);
/// The file of a check, or the first file of a question about histories.
std::string entry_path(const ReportEntry& entry);
/// "2 of 8", or nothing if the run did all the work.
std::string shard_title(Shard shard);

} // namespace handoff
