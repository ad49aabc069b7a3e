#include "grammar.h"

namespace handoff::differential {

std::string Grammar::expand(std::string_view text) {
  std::string result;
  for (std::size_t start = text.find('$'); start != std::string_view::npos;
       start = text.find('$')) {
    const std::size_t end =
        std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", start + 1), text.size());
    result += text.substr(0, start);
    result += expand(pick(rules_.at(std::string(text.substr(start + 1, end - start - 1)))).text);
    text.remove_prefix(end);
  }
  return result += text;
}

std::vector<std::string> lines_of(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (const std::size_t first = line.find_first_not_of(' '); first != std::string_view::npos)
      lines.emplace_back(line.substr(first));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return lines;
}

std::string indented(const std::vector<std::string>& lines) {
  std::string text;
  std::size_t depth = 0;
  for (const std::string& line : lines) {
    if (line.starts_with('}') && depth > 0) --depth;
    text += std::string(2 * depth, ' ') + line + '\n';
    if (line.ends_with('{')) ++depth;
  }
  return text;
}

} // namespace handoff::differential
