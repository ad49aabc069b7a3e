// Proposes stronger memory orders for a violated check, and weaker ones for a verified one.
#pragma once

#include "driver/selection.h"
#include "driver/task.h"

namespace handoff {

/// Decides the check, which runs some code under weak memory, and then fills in the entry's advice.
void advise_on_orders(ReportEntry& entry, const SelectedCheck& selected, EngineChoice engine,
                      const TaskContext& context);

} // namespace handoff
