// Patterns of generated programs, in which `$` and a letter stand for a slot.
#pragma once

#include <string>
#include <string_view>

namespace handoff {

/// Fills the slots from left to right, so that a seed means the same everywhere.
std::string fill_slots(std::string_view pattern, const auto& text_for_slot) {
  std::string text;
  for (std::size_t at = 0; at < pattern.size(); ++at)
    text += pattern[at] == '$' ? text_for_slot(pattern[++at]) : std::string(1, pattern[at]);
  return text;
}

} // namespace handoff
