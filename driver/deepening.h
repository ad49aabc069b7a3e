// `--budget`: checks again at larger bounds for as long as there is time.
#pragma once

#include "driver/selection.h"
#include "driver/task.h"

namespace handoff {

/// `entry` is the check's pass at its own bounds. It becomes the first violation, or the last pass.
void deepen(ReportEntry& entry, Check check, bool adds_threads, CheckOptions options,
            const TaskContext& context);

} // namespace handoff
