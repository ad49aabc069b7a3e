// The program's name and version, as the build gives it.
#pragma once

#include <string>

namespace handoff {

/// "handoff 1.2.3".
std::string tool_version();

} // namespace handoff
