// Code that a front end could follow only so far. It ends there in an assertion that fails, which
// the engines find like any other. A check that reaches one is unknown, and not violated.
#pragma once

#include <string_view>

namespace handoff {

/// The failure of such an assertion begins with these words.
constexpr std::string_view beyond_limit = "the importer does not follow ";

} // namespace handoff
