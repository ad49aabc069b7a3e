// The cells that an area has as a whole, and how `free` tells which block it is given.
#include "frontend/c/analysis/shapes.h"

#include <algorithm>
#include <utility>

namespace handoff::c {

Shape skewed(Shape shape, const Area& area) {
  for (Word& offset : shape.offsets) offset += skew_of(area);
  shape.alignment = std::max(shape.alignment, area.rounded_to);
  return shape;
}

void Shapes::clear() {
  freed_.clear();
  headers_.clear();
}

void Shapes::note_free(const Targets& targets) { freed_.insert(targets); }

Word Shapes::size_of(AreaId id) const {
  const Area& area = areas_[id];
  return std::min(area.kind == Area::Kind::client ? areas_.types()[area.type].size : area.size,
                  max_object_bytes);
}

std::vector<Word> Shapes::offsets_of(AreaId id) {
  const Area& area = areas_[id];
  if (area.kind == Area::Kind::function) return {};
  // Blocks are kept apart only by their cells. One that has a cell wherever another may begin
  // cannot overlap it.
  Word spacing = max_offset;
  if (area.is_compared && !area.is_shared && area.kind != Area::Kind::global)
    for (AreaId other = 0; other < areas_.size(); ++other)
      if (areas_[other].is_compared &&
          (areas_[other].kind == Area::Kind::heap || areas_[other].kind == Area::Kind::stack))
        spacing = std::min(spacing, areas_[other].alignment);
  const ByteMap& map = cells_.map_of(id);
  // Only a contract can name a cell that the code never uses. C++ has much padding and storage, and
  // the cost of an allocation is quadratic in its cells.
  constexpr Word max_kept_bytes = 4096;
  const bool is_large = area.kind != Area::Kind::global && area.size > max_kept_bytes;
  const bool keeps_unused = !areas_.program().has_cpp || area.is_open_to_client();
  const bool keeps_declared = keeps_unused && (!is_large || area.is_open_to_client());
  std::vector<Word> offsets;
  for (Word at = 0; at < size_of(id); ++at)
    if (((map.at(at) & mark::declared) != 0 && (at == 0 || keeps_declared)) ||
        map.begins_cell(at) ||
        (at % spacing == 0 && !map.is_pinned && (keeps_unused || at + word_bytes <= size_of(id))))
      offsets.push_back(at);
  return offsets;
}

Shape Shapes::shape_of(AreaId id) {
  const Area& area = areas_[id];
  Shape shape{.alignment = area.alignment};
  if (!cells_.is_split()) return shape;
  shape.offsets = offsets_of(id);
  const Types& types = areas_.types();
  const Word size = size_of(id);
  const Word each = area.type < 0 ? 1 : types[area.type].size;
  const bool repeats =
      each > 0 && each < size && size % each == 0 && (area.type < 0 || !types.is_open(area.type));
  for (std::size_t index = 0; index < shape.offsets.size(); ++index) {
    const Word offset = shape.offsets[index];
    const Word room = (index + 1 < shape.offsets.size() ? shape.offsets[index + 1] : size) - offset;
    std::string name = repeats ? "[" + std::to_string(offset / each) + "]" : "";
    if (area.type >= 0)
      name +=
          types.path(area.type, repeats ? offset % each : offset, std::min<Word>(room, word_bytes));
    shape.names.push_back(std::move(name));
  }
  if (has_header(id) || (area.kind != Area::Kind::global && area.kind != Area::Kind::function &&
                         shape.offsets.empty())) {
    shape.offsets.push_back(header_offset);
    shape.names.emplace_back(" (header)");
  }
  return shape;
}

std::vector<std::pair<Word, Shape>> Shapes::shapes_by_size(AreaId id) {
  const Shape whole = shape_of(id);
  if (!cells_.is_split()) return {{0, whole}};
  const ByteMap& map = cells_.map_of(id);
  // A block without any cell would have no address of its own.
  std::vector<std::pair<Word, Shape>> shapes{
      {0, {{header_offset}, {" (header)"}, whole.alignment}}};
  Shape shape = has_header(id) ? shapes[0].second : Shape{.alignment = whole.alignment};
  for (std::size_t cell = 0; cell < whole.offsets.size() && whole.offsets[cell] != header_offset;
       ++cell) {
    Word end = whole.offsets[cell] + 1;
    while (end < map.end && (map.at(end) & mark::covered) != 0 && !map.begins_cell(end)) ++end;
    shape.offsets.insert(shape.offsets.begin() + std::ptrdiff_t(cell), whole.offsets[cell]);
    shape.names.insert(shape.names.begin() + std::ptrdiff_t(cell), whole.names[cell]);
    shapes.emplace_back(std::max(end, shapes.back().first), shape);
  }
  return shapes;
}

Shapes::Freed Shapes::blocks_freed(const Targets& targets) {
  std::vector<AreaId> blocks;
  std::vector<AreaId> of_client;
  bool has_stack = false;
  bool has_unsized = false;
  for (const auto& [id, offsets] : targets) {
    const Area& area = areas_[id];
    has_stack |= area.kind == Area::Kind::stack;
    if (area.kind == Area::Kind::heap) blocks.push_back(id);
    if (area.kind != Area::Kind::client) continue;
    const std::size_t before = of_client.size();
    for (AreaId typed = 0; typed < areas_.size(); ++typed)
      if ((typed == id || areas_[typed].untyped == id) && areas_[typed].type >= 0 &&
          !areas_.types().is_open(areas_[typed].type))
        of_client.push_back(typed);
    has_unsized |= of_client.size() == before || offsets.high < 0;
  }
  const auto differ = [&](const std::vector<AreaId>& kinds) {
    return cells_.is_split() && std::ranges::any_of(kinds, [&](AreaId other) {
             const Area& area = areas_[other];
             const Area& last = areas_[kinds.back()];
             const Shape shape{offsets_of(other)};
             return size_of(other) != size_of(kinds[0]) || area.has_varying_size ||
                    (area.kind == Area::Kind::heap &&
                     (area.allocator != last.allocator ||
                      (names_alignment(area.allocator) && area.alignment != last.alignment))) ||
                    shape.offsets != offsets_of(kinds[0]) ||
                    stamps_.cells_in(other, shape) != stamps_.cells_in(kinds[0], shape);
           });
  };
  // What the client gives back is taken to be one of the blocks that it got, if it got any.
  const bool is_returned =
      std::ranges::any_of(blocks, [&](AreaId block) { return areas_[block].is_shared; });
  if ((of_client.empty() && !has_unsized) || (is_returned && (has_unsized || differ(blocks)))) {
    const bool reads_header =
        has_stack || differ(blocks) ||
        std::ranges::any_of(blocks, [&](AreaId it) { return has_header(it); });
    if (!reads_header && !blocks.empty()) blocks.resize(1);
    return {blocks, reads_header && !blocks.empty()};
  }
  if (!is_returned) blocks.insert(blocks.begin(), of_client.begin(), of_client.end());
  if (blocks.empty() || has_unsized || has_stack || differ(blocks)) return {.is_ambiguous = true};
  return {{blocks[0]}};
}

void Shapes::add_headers() {
  for (bool has_grown = true; std::exchange(has_grown, false);)
    for (const Targets& targets : freed_)
      if (const Freed freed = blocks_freed(targets); freed.reads_header)
        for (const AreaId block : freed.areas) has_grown |= headers_.insert(block).second;
}

} // namespace handoff::c
