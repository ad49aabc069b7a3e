// Makes a model smaller while something stays true of it.
#pragma once

#include <functional>
#include <string>

namespace handoff::differential {

/// Drops lines and blocks, unwraps blocks and lowers numbers until none of these keeps `holds`.
std::string shrink(const std::string& text, const std::function<bool(const std::string&)>& holds);

} // namespace handoff::differential
