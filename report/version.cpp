// The only file that a new version number recompiles.
#include "report/version.h"

namespace handoff {

std::string tool_version() { return "handoff " HANDOFF_VERSION; }

} // namespace handoff
