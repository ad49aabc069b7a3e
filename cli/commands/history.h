// `handoff history balanced`, `compare` and `check`.
#pragma once

#include "cli/command.h"

namespace handoff {

void add_history_commands(Subcommands& commands);

} // namespace handoff
