// The states that a library goes through along the order of a history, as text for reports.
#pragma once

#include "report/report.h"
#include "solver/histories/logs/log_check.h"

namespace handoff {

/// Fills in the states of the finding, after the calls that a page can show.
void describe_states(logs::LogCheck& check, const Model& model, const Component& library,
                     HistoryFinding& finding);

} // namespace handoff
