#include "frontend/history/notation.h"

#include <fmt/core.h>

#include <algorithm>

namespace handoff {

std::string Notation::word(Word value) const {
  if (const auto name = names.find(value); name != names.end()) return name->second;
  const bool is_hexadecimal = std::ranges::binary_search(hexadecimal, value) ||
                              shared_window.contains(value) || private_window.contains(value);
  return is_hexadecimal ? fmt::format("{:#x}", std::uint64_t(value)) : std::to_string(value);
}

std::string Notation::values(const InterfaceAction& action) const {
  const bool is_truth = !action.is_call && truthful.contains(action.method);
  std::string text;
  for (const Word& value : action.values) {
    if (&value != action.values.data()) text += ", ";
    text += is_truth && value == 0 ? "false" : is_truth && value == 1 ? "true" : word(value);
  }
  return text;
}

std::string quoted_string(std::string_view text, std::size_t longest) {
  const auto escaped = [](std::string_view part) {
    std::string shown;
    for (const char byte : part) {
      if (byte == '"' || byte == '\\' || byte == '\n' || byte == '\t') shown += '\\';
      shown += byte == '\n' ? 'n' : byte == '\t' ? 't' : byte;
    }
    return shown;
  };
  if (text.size() <= longest) return '"' + escaped(text) + '"';
  const auto character_at = [&](std::size_t byte) {
    while (byte > 0 && (text[byte] & 0xC0) == 0x80) --byte;
    return byte;
  };
  return fmt::format(R"("{}"..."{}")", escaped(text.substr(0, character_at(longest / 4))),
                     escaped(text.substr(character_at(text.size() - longest * 3 / 4))));
}

} // namespace handoff
