// Tests when the code runs what the views of C++ suppose.
#include "frontend/c/analysis/stamps.h"

#include <algorithm>
#include <tuple>

namespace handoff::c {

void Stamps::clear() {
  loads_.clear();
  stores_.clear();
  tested_.clear();
  stamped_.clear();
}

/// Readers that share a bit only make more loads fail their test.
Word Stamps::bits_of(const std::set<AreaId>& readers) const {
  constexpr int width = 63;
  Word bits = 0;
  for (const AreaId reader : readers)
    if (const auto found = tested_.find(reader); found != tested_.end())
      bits |= Word{1} << std::distance(tested_.begin(), found) % width;
  return bits;
}

/// The areas whose loads are tested, and may miss a pointer that the store leaves.
std::set<AreaId> Stamps::blind_to(const Access& store) {
  std::set<AreaId> readers;
  for (const auto& [reader, read_at] : tested_)
    for (const auto& [area, offsets] : store.first)
      if (areas_.block_of(area) == areas_.block_of(reader) && !areas_.sees(reader, area) &&
          apply(Op::sub, offsets, read_at).contains(0) &&
          summary_.stores_pointers(area, offsets, store.second))
        readers.insert(reader);
  return readers;
}

Word Stamps::note_load(const Targets& targets, int bytes, const Snapshot* now) {
  const std::set<AreaId> missing = summary_.areas_that_miss(targets, bytes, now);
  if (!missing.empty()) loads_[{targets, bytes}].insert(missing.begin(), missing.end());
  return bits_of(missing);
}

Word Stamps::note_store(const Targets& targets, int bytes) {
  return bits_of(blind_to(*stores_.emplace(targets, bytes).first));
}

void Stamps::give_stamps(const Access& access, const std::set<AreaId>& readers) {
  for (const auto& [id, offsets] : access.first) {
    const Area& area = areas_[id];
    if (readers.empty() || area.kind == Area::Kind::function) continue;
    if (area.kind != Area::Kind::heap || area.is_open_to_client())
      for (const AreaId reader : readers) areas_.learn(reader, &Area::is_seen_whole);
    else
      offsets.clamped(0, area.size - access.second).for_each([&, id = id](Word offset) {
        stamped_[areas_.block_of(id)].insert(offset);
      });
  }
}

bool Stamps::place() {
  const auto before = std::tuple(tested_, stamped_, areas_.version());
  for (const auto& [load, missing] : loads_) {
    for (const AreaId reader : missing)
      tested_[reader] = join(tested_[reader], load.first.at(reader));
    give_stamps(load, missing);
  }
  for (const Access& store : stores_) give_stamps(store, blind_to(store));
  return before != std::tuple(tested_, stamped_, areas_.version());
}

std::vector<Word> Stamps::cells_in(AreaId block, const Shape& shape) const {
  std::vector<Word> cells;
  if (const auto found = stamped_.find(block); found != stamped_.end())
    std::ranges::set_intersection(shape.offsets, found->second, std::back_inserter(cells));
  return cells;
}

Shape Stamps::added_to(Shape shape, AreaId block) const {
  for (const Word cell : cells_in(block, shape)) {
    const auto index = std::ranges::lower_bound(shape.offsets, cell) - shape.offsets.begin();
    shape.names.push_back(shape.names[index] + " (stamp)");
    shape.offsets.push_back(cell + stamp_offset);
  }
  return shape;
}

} // namespace handoff::c
