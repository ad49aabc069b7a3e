// The options that several commands have.
#pragma once

#include "cli/options.h"
#include "driver/selection.h"
#include "report/terminal/style.h"

namespace handoff {

void declare_options(OptionTable& options, Selection& selection);
void declare_options(OptionTable& options, SourceOptions& source);
/// The options about traces, which are all but --stats.
void declare_options(OptionTable& options, TerminalOptions& terminal);

} // namespace handoff
