#include "models/trace/trace.h"

#include <fmt/core.h>

#include <algorithm>

namespace handoff {

std::string describe_value(const Trace& trace, Word value, const std::string& holder) {
  if (value == 0 && std::ranges::binary_search(trace.pointers, holder)) return "NULL";
  for (const MemoryBlock& block : trace.blocks) {
    // "#1" is an address already, but "top" is a variable.
    if (block.address == value) return block.name.starts_with('#') ? block.name : "&" + block.name;
    for (std::size_t index = 0; index < block.cells.size(); ++index)
      if (block.cells[index] == value) return "&" + block.cell_names[index];
  }
  constexpr Word largest_decimal = Word{1} << 32;
  return value > largest_decimal ? fmt::format("{:#x}", value) : std::to_string(value);
}

} // namespace handoff
