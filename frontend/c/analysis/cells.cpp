// Splits memory into cells at the boundaries that the accesses use.
#include "frontend/c/analysis/cells.h"

#include <algorithm>
#include <utility>

namespace handoff::c {
namespace {

/// The marks that all the places of an access must share.
constexpr unsigned shared_marks = mark::cut | mark::live | mark::covered;
constexpr unsigned begins_outside = mark::cut | mark::live | mark::start;
/// The client's memory has no size, so it is mapped this far beyond the offsets that are known.
constexpr Word window_margin = 256;

bool has(unsigned marks, unsigned wanted) { return (marks & wanted) != 0; }

/// The end of the run of covered bytes that begins at `first`.
std::size_t end_of_cell(const Marks& marks, std::size_t first) {
  std::size_t end = first + 1;
  while (end + 1 < marks.size() && has(marks[end], mark::covered) && !has(marks[end], mark::cut))
    ++end;
  return end;
}

void make_cell(Marks& marks, std::size_t first, std::size_t end) {
  marks[first] |= mark::cut;
  marks[end] |= mark::cut;
  for (std::size_t at = first; at < end; ++at) marks[at] |= mark::live | mark::covered;
}

} // namespace

void Cells::clear() {
  accesses_.clear();
  runs_.clear();
  compared_.clear();
  is_split_ = false;
}

void Cells::note_access(const Targets& targets, Word bytes) {
  has_news_ |= accesses_.insert({targets, bytes}).second;
}

void Cells::note_run(const Targets& target, const Targets& source, Word bytes) {
  has_news_ |= runs_.insert({{target, bytes}, {source, bytes}}).second;
}

void Cells::note_comparison(const Targets& first, const Targets& second, Word bytes) {
  note_run(first, second, bytes);
  for (const Targets& side : {first, second}) has_news_ |= compared_.insert({side, bytes}).second;
}

ByteMap& Cells::map(AreaId id) {
  id = areas_.block_of(id);
  const auto [entry, is_new] = maps_.try_emplace(id);
  if (!is_new) return entry->second;
  const Area& area = areas_[id];
  if (area.kind != Area::Kind::client)
    return entry->second = map_bytes(areas_.types(), area, 0, std::min(area.size, max_object_bytes),
                                     payloads_.contains(id));
  const Word size = area.type < 0 ? 0 : std::min(areas_.types()[area.type].size, max_object_bytes);
  const auto [first, end] = windows_[id];
  return entry->second = map_bytes(areas_.types(), area, first - window_margin,
                                   end + size + window_margin, payloads_.contains(id));
}

void Cells::widen_windows(const Access& access) {
  for (const auto& [id, offsets] : access.targets)
    for (const AreaId area : {id, areas_[id].untyped})
      for (const Word offset : {offsets.low, offsets.high}) {
        if (area < 0 || areas_[area].kind != Area::Kind::client) continue;
        const Word known = std::abs(offset) <= max_object_bytes ? offset : 0;
        auto& [first, end] = windows_[area];
        first = std::min(first, known);
        end = std::max(end, known + access.bytes);
      }
}

void Cells::find_payloads(const Access& access, bool is_run) {
  for (const auto& [id, offsets] : access.targets) {
    const Area& area = areas_[id];
    if (!area.is_shared || area.is_array || area.type < 0 || area.kind == Area::Kind::global)
      continue;
    const CType& type = areas_.types()[area.type];
    if (type.kind != CType::Kind::record || type.size == 0) continue;
    const bool takes_whole_objects = is_run && access.bytes % type.size == 0 &&
                                     offsets.low % type.size == 0 &&
                                     offsets.stride % type.size == 0;
    // A loop over the bytes of the first object may seem to go on, but begins inside it.
    const bool is_beyond = offsets.low >= type.size ||
                           (offsets.is_constant() && offsets.low + access.bytes > type.size);
    if (is_beyond && !takes_whole_objects) payloads_.insert(id);
  }
}

Cells::Span& Cells::span_of(const Access& access) {
  const auto [entry, is_new] = spans_.try_emplace(access);
  Span& span = entry->second;
  if (!is_new) return span;
  span.forced.resize(access.bytes + 1);
  Marks outside(access.bytes + 1);
  for (const auto& [id, offsets] : access.targets)
    for (const AreaId area : {id, areas_[id].untyped}) {
      if (area < 0 || areas_[area].kind == Area::Kind::function) continue;
      ByteMap& bytes = map(area);
      const bool is_client = areas_[area].kind == Area::Kind::client;
      const Word margin = is_client ? word_bytes : 0;
      offsets.clamped(bytes.first + margin, bytes.end - access.bytes - margin)
          .for_each([&](Word offset) {
            span.places.push_back({area, &bytes, offset});
          });
      if (is_client) continue;
      // An access that sticks out of its area needs a cell that begins outside.
      if (!offsets.clamped(1 - access.bytes, -1).is_empty()) outside[0] |= begins_outside;
      offsets.clamped(std::max<Word>(bytes.end - access.bytes + 1, 0), bytes.end - 1)
          .for_each([&](Word offset) {
            if (areas_.program().has_cpp && !areas_[area].is_open_to_client() && offset > 0)
              span.overhangs.push_back({area, &bytes, offset});
            else
              outside[bytes.end - offset] |= begins_outside;
          });
    }
  widen_to_pinned(span);
  for (Word at = 0; at < access.bytes && span.rounding == 0; ++at)
    span.forced[span.lead + at] |= outside[at];
  span.forced.front() |= mark::cut;
  span.forced.back() |= mark::cut;
  return span;
}

void Cells::widen_to_pinned(Span& span) const {
  const auto bytes = Word(span.forced.size()) - 1;
  std::set<std::pair<Word, Word>> extents; // How far before the access each begins, and its size.
  for (const Place& place : span.places) {
    if (!place.map->is_pinned) continue;
    Word first = place.offset;
    Word end = place.offset + bytes;
    // Padding has no cells, so an access to nothing else needs the cell before it.
    bool is_padding = true;
    for (Word at = first; at < end; ++at) is_padding &= has(place.map->at(at), mark::absent);
    while (is_padding && first > place.map->first && has(place.map->at(first), mark::absent))
      --first;
    while (first > place.map->first && has(place.map->at(first), mark::solid)) --first;
    while (has(place.map->at(end), mark::solid)) ++end;
    extents.emplace(place.offset - first, end - first);
  }
  if (extents.empty()) return;
  const auto [lead, size] = *extents.begin();
  if (extents.size() == 1)
    span.lead = lead;
  else
    span.rounding = size;
  std::vector<Place> places = span.places;
  for (Place& place : places) {
    place.offset -= span.rounding > 0 ? floor_mod(place.offset, size) : lead;
    span.has_conflict |= place.offset < place.map->first || place.offset + size > place.map->end;
    span.has_conflict |=
        span.rounding > 0 && (size > word_bytes || areas_[place.area].alignment < size);
  }
  for (const auto& [each_lead, each_size] : extents) span.has_conflict |= each_size != size;
  if (span.has_conflict) {
    span.lead = span.rounding = 0;
    return;
  }
  span.places = std::move(places);
  span.forced.resize(size + 1);
}

/// In C++ a block has only the cells that are used, and an access fails anyway where there is none.
/// So the slack at the end of a block need not split every element that an index may reach.
bool Cells::cut_overhangs(Span& span) const {
  return std::erase_if(span.overhangs, [&](const Place& place) {
           const bool has_cell =
               has(place.map->at(place.offset), mark::covered) ||
               (areas_[place.area].is_compared && place.offset + word_bytes <= place.map->end);
           if (has_cell && span.rounding == 0)
             span.forced[span.lead + place.map->end - place.offset] |= begins_outside;
           return has_cell;
         }) > 0;
}

Marks Cells::gather(const Span& span) {
  Marks marks = span.forced;
  for (const Place& place : span.places)
    for (std::size_t at = 0; at + 1 < marks.size(); ++at)
      marks[at] |= place.map->at(place.offset + Word(at));
  return marks;
}

/// This and the next three give whether they changed anything.
bool Cells::scatter(const Span& span, const Marks& marks) {
  bool has_changed = false;
  for (const Place& place : span.places)
    for (std::size_t at = 0; at < marks.size(); ++at) {
      std::uint8_t& there = place.map->at(place.offset + Word(at));
      unsigned added = marks[at] & (at + 1 < marks.size() ? shared_marks : mark::cut);
      if (has(there, mark::solid)) added &= ~mark::cut;
      if (has(there, mark::absent)) added &= mark::cut;
      has_changed |= (added & ~there) != 0;
      there |= added;
    }
  return has_changed;
}

bool Cells::cover_all(const Span& span) {
  Marks marks = gather(span);
  for (std::size_t at = 0; at + 1 < marks.size(); ++at) {
    if (has(marks[at], mark::absent))
      marks[at + 1] |= mark::cut;
    else
      marks[at] |= mark::live | mark::covered | (at % word_bytes == 0 ? mark::cut : 0);
  }
  return scatter(span, marks);
}

/// Bytes that only copies and fills reach get the finest cells of their types.
bool Cells::cover_live(const Span& span) {
  Marks marks = gather(span);
  const auto is_left = [&](std::size_t at) {
    return at + 1 < marks.size() && has(marks[at], mark::live) &&
           !has(marks[at], mark::covered | mark::absent);
  };
  for (std::size_t first = 0; first + 1 < marks.size(); ++first) {
    if (!is_left(first)) continue;
    std::size_t end = first + 1;
    while (is_left(end) && !has(marks[end], mark::cut | mark::start) && end < first + word_bytes)
      ++end;
    make_cell(marks, first, end);
  }
  return scatter(span, marks);
}

/// One side of a copy takes the other's cells where it has none yet, so that values stay whole.
bool Cells::adopt(const Span& span, const Span& other) {
  if (span.rounding > 0 || other.rounding > 0) return false;
  Marks marks = gather(span);
  const Marks model = gather(other);
  const bool is_pinned =
      std::ranges::any_of(span.places, [](const Place& place) { return place.map->is_pinned; });
  const auto size = Word(marks.size()) - 1;
  for (std::size_t at = 0, end = 1; at + 1 < model.size(); at = end++) {
    if (!has(model[at], mark::covered)) continue;
    end = end_of_cell(model, at);
    const Word first = std::clamp<Word>(Word(at) - other.lead + span.lead, 0, size);
    const Word last = std::clamp<Word>(Word(end) - other.lead + span.lead, 0, size);
    bool is_free = !is_pinned && first < last;
    for (Word byte = first; byte < last; ++byte) {
      is_free &= !has(marks[byte], mark::covered);
      if (!has(marks[byte], mark::absent)) marks[byte] |= mark::live;
    }
    if (is_free) make_cell(marks, first, last);
  }
  return scatter(span, marks);
}

void Cells::split() {
  windows_.clear();
  maps_.clear();
  spans_.clear();
  plans_.clear();
  mixes_signs_.clear();
  payloads_.clear();
  has_news_ = false;
  std::vector<Access> all(accesses_.begin(), accesses_.end());
  for (const auto& [target, source] : runs_) all.insert(all.end(), {target, source});
  for (const Access& access : all) widen_windows(access);
  for (const Access& access : all) find_payloads(access, !accesses_.contains(access));
  for (const Access& access : all) span_of(access);
  for (const Access& access : accesses_) cover_all(span_of(access));
  for (const Access& access : compared_)
    for (std::uint8_t& marks : span_of(access).forced) marks |= mark::live;
  // A run of nothing but padding needs a cell too, or it could lie in a block that is gone.
  for (auto& [access, span] : spans_)
    if (std::ranges::none_of(gather(span),
                             [](unsigned marks) { return has(marks, mark::live | mark::absent); }))
      span.forced[0] |= mark::live;
  const auto any_span = [&](const auto& step) {
    bool has_changed = false;
    for (auto& [access, span] : spans_) has_changed |= step(span);
    return has_changed;
  };
  const auto adopt_all = [&] {
    bool has_changed = false;
    for (const auto& [target, source] : runs_) {
      has_changed |= adopt(span_of(target), span_of(source));
      has_changed |= adopt(span_of(source), span_of(target));
    }
    return has_changed;
  };
  while (any_span([](const Span& span) { return scatter(span, gather(span)); }) || adopt_all() ||
         any_span(cover_live) || any_span([&](Span& span) { return cut_overhangs(span); })) {
  }
  for (const auto& [access, span] : spans_) {
    bool mixes_signs = false;
    cells_of(span, mixes_signs);
    for (const Place& place : span.places)
      if (mixes_signs) mixes_signs_.insert(place.area);
  }
  is_split_ = true;
}

std::vector<Scalar> Cells::cells_of(const Span& span, bool& mixes_signs) const {
  Marks marks = gather(span);
  // An access that reaches no area fails at its first cell, if it does not go through NULL.
  if (span.places.empty())
    for (std::size_t at = 0; at + 1 < marks.size(); ++at)
      marks[at] |= mark::covered | (at % word_bytes == 0 ? mark::cut : 0);
  std::vector<Scalar> cells;
  for (std::size_t at = 0, end = 1; at + 1 < marks.size(); at = end++) {
    if (!has(marks[at], mark::covered)) continue;
    end = end_of_cell(marks, at);
    Scalar cell{Word(at) - span.lead, int(end - at)};
    for (bool is_first = true; const Place& place : span.places) {
      const TypeId type = areas_.scalar_at(place.area, place.offset + Word(at), cell.bytes);
      const Types& types = areas_.types();
      mixes_signs |= !is_first && types.domain({0, cell.bytes, type}) != types.domain(cell);
      if (type >= 0 && (cell.type < 0 || areas_[place.area].is_shared)) cell.type = type;
      is_first = false;
    }
    cells.push_back(cell);
  }
  return cells;
}

CellPlan Cells::plan(const Targets& targets, Word bytes) {
  CellPlan plan;
  if (!is_split_) {
    for (Word at = 0; at < bytes; at += word_bytes)
      plan.cells.push_back({at, int(std::min<Word>(bytes - at, word_bytes))});
    return plan;
  }
  const Access access{targets, bytes};
  if (const auto known = plans_.find(access); known != plans_.end()) return known->second;
  const Span& span = span_of(access);
  bool mixes_signs = false;
  plan = {cells_of(span, mixes_signs), span.rounding, !span.places.empty(), span.has_conflict};
  // Every place must have just these cells. That also checks the whole of split().
  const Marks marks = gather(span);
  for (const Place& place : span.places) {
    plan.keeps_signs &= !mixes_signs_.contains(place.area) && !areas_[place.area].is_lent;
    for (std::size_t at = 0; at < marks.size(); ++at) {
      const unsigned there = place.map->at(place.offset + Word(at));
      plan.has_conflict |= has(marks[at], mark::cut) && has(there, mark::solid);
      if (at + 1 == marks.size()) continue;
      plan.has_conflict |= has(marks[at] ^ there, mark::covered);
      plan.has_conflict |= has(marks[at], mark::covered) && has(marks[at], mark::cut) &&
                           !place.map->begins_cell(place.offset + Word(at));
    }
  }
  return plans_[access] = plan;
}

} // namespace handoff::c
