#include "shrinker.h"

#include "grammar.h"

namespace handoff::differential {
namespace {

using Lines = std::vector<std::string>;

Lines without_lines(Lines lines, std::size_t first, std::size_t last) {
  lines.erase(lines.begin() + std::ptrdiff_t(first), lines.begin() + std::ptrdiff_t(last) + 1);
  return lines;
}

/// The line that ends the block or contract entry that begins at `first`, or else `first`.
std::size_t end_of_block(const Lines& lines, std::size_t first) {
  int depth = 0;
  for (std::size_t index = first; index < lines.size(); ++index) {
    depth += int(lines[index].ends_with('{')) - int(lines[index].starts_with('}'));
    if (lines[first].ends_with(')') ? lines[index] == ";" : depth <= 0) return index;
  }
  return first;
}

std::vector<Lines> simplifications_at(const Lines& lines, std::size_t index) {
  if (lines[index].starts_with('}') || lines[index] == ";") return {};
  const std::size_t last = end_of_block(lines, index);
  std::vector<Lines> simpler;
  // Without its bounds, a check would have the larger default ones.
  if (!lines[index].starts_with("threads")) simpler.push_back(without_lines(lines, index, last));
  if (lines[index].ends_with('{'))
    simpler.push_back(without_lines(without_lines(lines, last, last), index, index));
  for (std::size_t column = 1; column < lines[index].size(); ++column)
    if (const char digit = lines[index][column];
        digit >= '2' && digit <= '9' && lines[index][column - 1] == ' ')
      --simpler.emplace_back(lines)[index][column];
  return simpler;
}

} // namespace

std::string shrink(const std::string& text, const std::function<bool(const std::string&)>& holds) {
  Lines lines = lines_of(text);
  for (bool has_shrunk = true; has_shrunk;) {
    has_shrunk = false;
    // Backwards: the bounds come last, and uses go before their declarations.
    for (std::size_t index = lines.size(); index-- > 0;)
      for (Lines& simpler : simplifications_at(lines, index))
        if (holds(indented(simpler))) {
          lines = std::move(simpler);
          has_shrunk = true;
          break;
        }
  }
  return indented(lines);
}

} // namespace handoff::differential
