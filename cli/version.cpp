// The only file that a new version number recompiles.
#include "cli/version.h"

namespace handoff {

std::string tool_version() { return "handoff " HANDOFF_VERSION; }

} // namespace handoff
