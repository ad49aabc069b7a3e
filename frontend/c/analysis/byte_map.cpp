// What the type of an area says of each of its bytes.
#include "frontend/c/analysis/byte_map.h"

#include <algorithm>

namespace handoff::c {
namespace {

class Painter {
public:
  Painter(const Types& types, ByteMap& map) : types_(types), map_(map) {}

  void add(Word first, Word end, unsigned marks) {
    for (Word at = std::max(first, map_.first); at < std::min(end, map_.end); ++at)
      map_.at(at) |= marks;
  }

  /// An object that ends at `limit` at the latest. The scalars of a firm one are cells as they are.
  void paint(TypeId id, Word base, Word limit, bool is_firm) {
    const CType& type = types_[id];
    const Word end = std::min(limit, base + type.size);
    if (type.kind == CType::Kind::scalar || type.kind == CType::Kind::pointer) {
      if (base + type.size > limit) return add(base, limit, mark::live | mark::start);
      add(base, base + 1, mark::start | mark::declared);
      add(base, end, is_firm ? mark::live | mark::covered : mark::live);
      if (is_firm) cut_around(base, end);
      return;
    }
    if (types_.is_loose(id)) {
      if (is_firm && map_.is_pinned) cut_around(base, end);
      is_firm = false;
    }
    for (auto field = type.fields.begin(); field != type.fields.end(); ++field) {
      // An empty array in the middle of a struct only marks a place.
      const bool is_last = type.is_union || field + 1 == type.fields.end();
      paint(field->type, base + field->offset,
            is_last || !types_.is_open(field->type) ? limit : base + field->offset, is_firm);
    }
    if (type.kind != CType::Kind::array) return;
    const Word step = types_[type.element].size;
    const Word array_end = type.size == 0 ? limit : end;
    for (Word at = base; at < std::min(array_end, map_.end) && step > 0; at += step)
      paint(type.element, at, array_end, is_firm);
  }

private:
  void cut_around(Word first, Word end) {
    add(first, first + 1, mark::cut);
    add(end, end + 1, mark::cut);
  }

  const Types& types_;
  ByteMap& map_;
};

} // namespace

bool ByteMap::begins_cell(Word offset) const {
  return (at(offset) & mark::covered) != 0 && (offset == first || (at(offset) & mark::cut) != 0 ||
                                               (at(offset - 1) & mark::covered) == 0);
}

ByteMap map_bytes(const Types& types, const Area& area, Word first, Word end, bool has_payload) {
  ByteMap map{first, end, Marks(end - first + 1), area.is_shared && area.type >= 0};
  Painter painter(types, map);
  constexpr unsigned bytes = mark::live | mark::start;
  const Word size = area.type < 0 ? 0 : types[area.type].size;
  const bool is_client = area.kind == Area::Kind::client;
  if (area.type < 0) {
    painter.add(first, end, bytes | mark::declared);
  } else if (size == 0 || types.is_open(area.type)) {
    painter.add(first, 0, bytes);
    painter.paint(area.type, 0, is_client ? max_offset : end, true);
  } else if (!has_payload && (is_client || area.size % size == 0)) {
    // What follows the first element of a block may be something else, such as a ring's slots.
    for (Word at = first - floor_mod(first, size); at < end; at += size)
      painter.paint(area.type, at, at + size, at == 0 || map.is_pinned);
  } else {
    painter.add(first, 0, bytes);
    painter.paint(area.type, 0, size, true);
    painter.add(size, end, area.is_shared ? bytes | mark::declared : bytes);
  }
  if (map.is_pinned)
    for (Word at = first; at < end; ++at)
      if ((map.at(at) & mark::start) == 0)
        map.at(at) |= (map.at(at) & mark::live) != 0 ? mark::solid : mark::absent;
  return map;
}

} // namespace handoff::c
