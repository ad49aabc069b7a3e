// Errors for names that nothing declares, with the cure for the usual causes.
#pragma once

#include "frontend/own/syntax/tree.h"

namespace handoff::language {

/// As fail_unknown(). It also names the standard include that declares the name, or what the
/// language has in place of a name from C.
[[noreturn]] void fail_undeclared(const Name& name, std::string_view what,
                                  const std::vector<std::string_view>& known);

} // namespace handoff::language
