// Results made up for the tests of the exported formats, so that no engine's choice can move them.
#pragma once

#include "report/report.h"

namespace handoff {

/// `pool.own`: thread 1 frees a block and writes to it, on line 4, after thread 2 has been given
/// it.
ReportEntry late_write_sample();
/// `get` returns a block's half where the specification would return NULL.
ReportEntry wrong_return_sample();
ReportEntry verified_sample();
ReportEntry timed_out_sample();
ReportEntry frame_sample();
ReportEntry imprecise_sample();
/// `given.hist`: after `balanced_calls` calls and their returns, cell 10 is given twice.
ReportEntry unbalanced_sample(int balanced_calls);
/// A violation in which every name, path, sentence and line of source is `text`.
ReportEntry sample_named(const std::string& text);

} // namespace handoff
