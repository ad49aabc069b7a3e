#include "solver/smt/layout.h"

#include <algorithm>

namespace handoff::z3 {
namespace {

/// Between statics that are placed freely, so that their addresses are easy to tell apart.
constexpr Word static_spacing = 0x1000;

Word rounded_up(Word value, Word multiple) { return (value + multiple - 1) / multiple * multiple; }

Word first_gap(const std::vector<Static>& statics, const std::vector<Word>& layout,
               const Static& placed) {
  const Word step = std::max(static_spacing, placed.shape.alignment);
  Word address = rounded_up(placed.window().first + 1, step);
  for (bool moved = true; moved;) {
    moved = false;
    for (std::size_t other = 0; other < statics.size(); ++other) {
      const Word end = layout[other] + statics[other].size;
      if (address >= end || address + placed.size <= layout[other]) continue;
      address = rounded_up(end + 1, step);
      moved = true;
    }
  }
  return address;
}

} // namespace

void complete_layout(const std::vector<Static>& statics, std::vector<Word>& layout) {
  for (std::size_t object = 0; object < statics.size(); ++object)
    if (layout[object] == 0) layout[object] = first_gap(statics, layout, statics[object]);
}

} // namespace handoff::z3
