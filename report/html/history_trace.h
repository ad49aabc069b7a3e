// A recorded history in the form of a trace, so that the page draws both alike.
#pragma once

#include "report/report.h"

namespace handoff {

/// One step for each action in the window. Blocks and cells are named by their addresses, and the
/// subject's heap is what the transfers leave it. A cell whose transfer is unbalanced stays as it
/// was. `file` is the index of the history's text among the model's files, or -1.
Trace trace_of_history(const HistoryFinding::Input& input, int file, ActionWindow window);

} // namespace handoff
