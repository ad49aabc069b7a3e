// The areas of memory that the analysis tells apart, and what it has learnt of each.
#include "frontend/c/analysis/areas.h"

#include <algorithm>
#include <utility>

namespace handoff::c {

using Kind = Area::Kind;

Areas::Areas(const Program& program, bool is_linked) : program_(program), is_linked_(is_linked) {
  for (const Object& object : program.objects) {
    Area area{object.function >= 0 ? Kind::function : Kind::global, object.name, object.type,
              object.size, object.alignment};
    area.is_many = object.is_thread_local;
    area.is_shared = !object.is_defined;
    all_.push_back(std::move(area));
  }
}

const Object* Areas::object(AreaId area) const {
  return area < AreaId(program_.objects.size()) ? &program_.objects[area] : nullptr;
}

AreaId Areas::add(Area area) {
  all_.push_back(std::move(area));
  return size() - 1;
}

void Areas::learn(AreaId area, bool Area::*fact) {
  if (all_[area].*fact) return;
  for (const AreaId each : overlapping(area)) all_[each].*fact = true;
  ++version_;
}

void Areas::learn_rounding(AreaId area, Word multiple) {
  const Object* global = object(area);
  const bool can_move =
      all_[area].kind == Kind::heap ||
      (all_[area].kind == Kind::global && global->is_defined && !global->is_thread_local);
  if (!program_.has_cpp || !can_move ||
      multiple <= std::max(all_[area].alignment, all_[area].rounded_to))
    return;
  for (const AreaId each : overlapping(area)) all_[each].rounded_to = multiple;
  ++version_;
}

Targets Areas::blocks_of(const Targets& targets) const {
  Targets blocks;
  for (const auto& [id, offsets] : targets)
    blocks[block_of(id)] = join(blocks[block_of(id)], offsets);
  return blocks;
}

std::vector<AreaId> Areas::overlapping(AreaId area) const {
  std::vector<AreaId> all{block_of(area)};
  if (const auto found = views_.find(all[0]); found != views_.end())
    for (const auto& [type, view] : found->second) all.push_back(view);
  return all;
}

bool Areas::sees(AreaId reader, AreaId writer) const {
  const Area& area = all_[reader];
  return writer == reader || writer == area.whole || area.is_seen_whole ||
         (area.whole < 0 && area.has_varying_size);
}

/// A pointer to a member, a base or a derived class stays in the view that it came from.
AreaId Areas::view_of(AreaId area, TypeId type) {
  const TypeId known = all_[area].viewed_as;
  if (known >= 0 && (types().holds(known, type) || types().holds(type, known))) return area;
  const AreaId whole = block_of(area);
  const auto is_record = [&](TypeId each) { return types()[each].kind == CType::Kind::record; };
  std::vector<AreaId> related;
  for (const auto& [other, view] : views_[whole])
    if (is_record(other) == is_record(type) &&
        (types().holds(other, type, false) || types().holds(type, other, false)))
      related.push_back(view);
  // A base of two classes may lie in the view of either, and the whole block sees both.
  if (!related.empty())
    return related.size() == 1 || !all_[whole].has_varying_size ? related[0] : whole;
  Area view = all_[whole];
  view.type = -1;
  view.is_many = true;
  view.whole = whole;
  view.viewed_as = type;
  ++version_;
  return views_[whole][type] = add(std::move(view));
}

AreaId Areas::client_area(const Origin& origin, TypeId type, TypeId byte) {
  const auto [entry, is_new] = client_areas_.try_emplace({origin, type}, size());
  if (is_new)
    add({.kind = Kind::client,
         .type = type,
         .alignment = type < 0 ? 1 : types()[type].alignment,
         .origin = origin,
         .byte = byte,
         .is_many = true,
         .is_shared = true});
  return entry->second;
}

/// Whether the client may well hand this place back as a pointer to a `type`.
bool Areas::may_be(AreaId id, const Range& offsets, TypeId type) const {
  const Area& area = all_[id];
  if (type < 0 || area.kind == Kind::function) return false;
  if (area.seen_as.contains(type)) return true;
  if (area.type < 0) return false;
  const Range inside = offsets.clamped(0, max_offset);
  return !inside.is_empty() && types().lies_in({area.type, inside.low}, type);
}

/// The offsets in one of the library's areas at which a `type` may begin.
Range Areas::places_for(AreaId id, TypeId type) const {
  const Range all = Range::between(0, std::max<Word>(all_[id].size - 1, 0));
  if (type < 0 || types()[type].size == 0) return all;
  return align({{id, all.multiples_of(std::max<Word>(types()[type].alignment, 1))}}, type).at(id);
}

/// A pointer comes back with its tag as the type that it went out as, and as another without.
Targets Areas::returned_as(TypeId target) const {
  ValueSet all = ValueSet::none();
  for (const auto& [declared, targets] : exposed_) {
    Targets own;
    for (const auto& [id, offsets] : targets)
      if (declared == target || may_be(id, offsets, target)) own[id] = offsets;
    if (declared != target && !own.empty()) own = align(std::move(own), target);
    // A linked client can move from one part of a global to another. Joined with a misaligned
    // pointer, those parts would blur into every byte.
    for (auto& [id, offsets] : own) {
      if (!is_linked_ || target < 0 || all_[id].kind != Kind::global) continue;
      const Range places = places_for(id, target);
      if (join(offsets, places) == places) offsets = places;
    }
    all = join(std::move(all), {Range{}, std::move(own)});
  }
  return all.targets;
}

ValueSet Areas::from_client(const Origin& origin, TypeId type) {
  if (type >= 0 && types()[type].size < word_bytes) return {};
  const TypeId target = types().target_of(type);
  const bool is_pointer = type >= 0 && types()[type].kind == CType::Kind::pointer;
  ValueSet word{Range::any(), returned_as(target)};
  word.targets[client_area(origin, target, is_pointer ? types()[type].element : -1)] = Range::of(0);
  for (const TypeId key : {target, TypeId{-1}})
    for (const auto& [id, offsets] : tested_[{origin, key}])
      word.targets[id] =
          join(word.targets[id], offsets == any_offset() ? places_for(id, target) : offsets);
  return word;
}

void Areas::note_mark(const Targets& targets, Word mark) {
  constexpr Word max_offsets = 16;
  for (const auto& [id, offsets] : targets) {
    Area& block = all_[block_of(id)];
    if ((block.kind != Kind::heap && block.kind != Kind::stack) ||
        !offsets.has_at_most(max_offsets))
      continue;
    offsets.for_each([&](Word offset) {
      const Word start = mark - offset;
      if (start > 0 && start % block.alignment == 0 && block.never_at.insert(start).second)
        ++version_;
    });
  }
}

void Areas::note_test(const ValueSet& word, const ValueSet& other, bool is_for_equality) {
  if (is_for_equality && other.targets.empty() && other.numbers.is_constant() &&
      other.numbers.low > 0 && other.numbers.low < page_bytes)
    note_mark(word.targets, other.numbers.low);
  for (const auto& [client, moved] : word.targets) {
    if (all_[client].kind != Kind::client) continue;
    Origin origin = all_[client].origin;
    const bool is_shifted = std::exchange(origin.is_shifted, false);
    const bool is_exact =
        is_for_equality && !is_shifted && word.has_exact_offsets() && other.has_exact_offsets();
    // Only typed pointers in memory share an origin, and the others may have been cast since.
    Targets& known = tested_[{origin, origin == Origin{} && !is_shifted ? all_[client].type : -1}];
    for (const auto& [id, offsets] : other.targets) {
      // Nothing is assumed of what the client can write to anyway.
      if (all_[id].is_open_to_client() || all_[id].kind == Kind::function) continue;
      const Range found = apply(Op::sub, offsets, moved).clamped(-max_offset, max_offset);
      add_to(known, {{id, is_exact && !found.is_empty() ? found : any_offset()}});
    }
  }
}

/// Pointers without a type are told apart by where they are kept, or all would be split alike.
std::set<std::pair<Origin, TypeId>> Areas::slots_at(AreaId id, const Range& offsets) const {
  const TypeId around = all_[id].type;
  if (around < 0) return {{Origin{}, -1}};
  const Word size = std::max<Word>(types()[around].size, 1);
  // The client's memory repeats, so a few periods show all its kinds of place.
  const Word first = std::clamp<Word>(0, offsets.low, offsets.high);
  const Word reach = std::min(word_bytes * size + 64, max_object_bytes);
  std::set<std::pair<Origin, TypeId>> slots;
  offsets.clamped(first - reach, first + reach).for_each([&](Word at) {
    const Word offset = at - floor_mod(at, word_bytes);
    TypeId type = scalar_at(id, at, word_bytes);
    if (type < 0) type = scalar_at(id, offset, word_bytes);
    Origin origin;
    if (types().target_of(type) < 0) origin.slot = {around, floor_mod(offset, size)};
    slots.emplace(origin, type);
  });
  return slots;
}

ValueSet Areas::found_at(AreaId area, const Range& offsets) {
  ValueSet word;
  for (const auto& [origin, type] : slots_at(area, offsets))
    word = join(join(std::move(word), from_client(origin, type)),
                {Range{}, stored_[{origin, types().target_of(type)}]});
  return word;
}

void Areas::add_to(Targets& known, const Targets& more) {
  Targets all = widen({Range{}, known}, {Range{}, more}).targets;
  if (all != known) ++version_;
  known = std::move(all);
}

void Areas::expose_at(AreaId area, const Range& offsets, const ValueSet& word) {
  if (word.targets.empty()) return;
  for (const auto& [origin, type] : slots_at(area, offsets)) {
    add_to(stored_[{origin, types().target_of(type)}], word.targets);
    expose(word, type);
  }
}

void Areas::expose(const ValueSet& word, TypeId type) {
  Targets own = word.targets;
  std::erase_if(own, [&](const auto& target) { return all_[target.first].kind == Kind::client; });
  add_to(exposed_[types().target_of(type)], own);
  for (const auto& [area, offsets] : own) {
    learn(area, &Area::is_exposed);
    if (all_[area].kind == Kind::heap || all_[area].kind == Kind::stack)
      learn(area, &Area::is_shared);
    if (is_linked_ && all_[area].kind == Kind::global && !object(area)->is_constant)
      learn(area, &Area::is_lent);
  }
}

/// The largest type that fits wins, since a pointer to a struct is also one to its first member.
void Areas::learn_type(Area& block, TypeId type, bool is_certain) {
  if (types()[type].size > block.size) return;
  const auto rank = [&](TypeId each, bool certain) {
    return std::tuple(certain, types()[each].size, types()[each].kind == CType::Kind::record);
  };
  if (block.type >= 0 && rank(type, is_certain) <= rank(block.type, block.is_type_certain)) return;
  block.type = type;
  block.is_type_certain = is_certain;
  ++version_;
}

std::optional<bool> Areas::has_room_for(AreaId area, TypeId record) const {
  const Area& block = all_[block_of(area)];
  if (block.kind == Kind::function) return false;
  if (block.type < 0 || block.is_open_to_client() || block.has_varying_size ||
      (block.kind == Kind::heap && !block.is_type_certain))
    return std::nullopt;
  if (types().holds(block.type, record, false)) return true;
  const Word size = types()[block.type].size;
  if (size == 0 || block.size % size != 0 || types().holds(block.type, record) ||
      types().holds(record, block.type, false))
    return std::nullopt;
  return false;
}

bool Areas::may_point_to(const ValueSet& pointer, TypeId record) const {
  return program_.has_cpp && record >= 0 && types()[record].kind == CType::Kind::record &&
         std::ranges::any_of(pointer.targets, [&](const auto& target) {
           return has_room_for(target.first, record) == true;
         });
}

/// Where a pointer into the area points once it is used as one to a `type`.
AreaId Areas::area_for(AreaId area, TypeId type, bool is_mixed) {
  if (all_[area].kind != Kind::heap) return area;
  if (all_[area].has_varying_size) return view_of(area, type);
  if (types()[type].kind != CType::Kind::record) return area;
  const TypeId known = all_[area].viewed_as;
  if (known >= 0 && types().holds(known, type)) return area;
  return (is_mixed || views_.contains(block_of(area))) && has_room_for(area, type) == false
             ? view_of(area, type)
             : block_of(area);
}

ValueSet Areas::convert(ValueSet pointer, TypeId type, bool is_used) {
  if (type < 0 || types()[type].size == 0) return pointer;
  const bool is_record = types()[type].kind == CType::Kind::record;
  Targets converted;
  const bool is_mixed = pointer.targets.size() > 1 && may_point_to(pointer, type);
  for (const auto& [given, offsets] : pointer.targets) {
    if (all_[given].has_varying_size && all_[given].whole < 0 && offsets == Range::of(0))
      learn_type(all_[given], type, true);
    const AreaId id = area_for(given, type, is_mixed);
    Area& area = all_[id];
    if (area.whole >= 0) {
      converted[id] = join(converted[id], offsets);
      continue;
    }
    if (area.seen_as.insert(type).second && area.is_exposed) ++version_;
    if (area.kind == Kind::heap && offsets.contains(0))
      learn_type(area, type, std::ranges::all_of(pointer.targets, [&](const auto& other) {
                   return all_[other.first].site == area.site;
                 }));
    if (type == area.type && is_used && offsets.high >= types()[type].size)
      learn(id, &Area::is_array);
    // The client's memory has the cells of the outermost type that the code gives it.
    const Word at = offsets.low;
    const bool is_container = area.type >= 0 && at <= 0 && -at < types()[type].size &&
                              !types().lies_in({area.type, at}, type) &&
                              types().lies_in({type, -at}, area.type);
    const bool is_beyond = area.type >= 0 && !types().is_open(area.type) &&
                           at >= types()[area.type].size && !types().lies_in({area.type, at}, type);
    if (area.kind != Kind::client || !is_record ||
        (area.type >= 0 && !is_container && !is_beyond)) {
      converted[id] = join(converted[id], offsets);
      continue;
    }
    if (area.type < 0 && offsets.contains(0))
      for (const auto& [own, places] : returned_as(type))
        converted[own] = join(converted[own], places);
    Origin origin = area.origin;
    origin.is_shifted |= offsets != Range::of(0);
    const AreaId typed = client_area(origin, type);
    if (area.type < 0 && !origin.is_shifted && !origin.method.empty()) all_[typed].untyped = id;
    converted[typed] = join(converted[typed], Range::of(0));
  }
  pointer.targets = std::move(converted);
  return pointer;
}

Targets Areas::align(Targets targets, TypeId record) const {
  const Word size = types()[record].size;
  for (auto& [id, offsets] : targets) {
    const Area& area = all_[id];
    // A pointer that the client stored may have had a tag from the start.
    if (area.kind == Kind::client && area.type == record && area.origin.method.empty() && size > 0)
      offsets = join(offsets, Range::of(0));
    if (offsets.is_constant() || offsets.stride >= size || area.type < 0) continue;
    const Word period = types()[area.type].size;
    const bool repeats = area.kind == Kind::client && !offsets.has_at_most(period);
    if (period == 0 || period > max_object_bytes || (repeats && types().is_open(area.type)))
      continue;
    const Range tried = repeats                     ? Range::between(0, period - 1)
                        : area.kind == Kind::client ? offsets
                                                    : offsets.clamped(-size, area.size + size);
    const bool has_untyped_rest = area.size > period && area.type != record;
    const auto [entry, is_new] = aligned_.try_emplace({area.type, record, tried, has_untyped_rest});
    if (is_new)
      tried.for_each([&, &found = entry->second](Word offset) {
        if ((has_untyped_rest && offset >= period) ||
            types().lies_in({area.type, offset}, record) ||
            types().is_raw(types().enclosing({area.type, offset}).back().type))
          found = join(found, Range::of(offset));
      });
    Range aligned = entry->second;
    if (repeats)
      aligned = apply(Op::add, aligned, apply(Op::mul, any_offset(), Range::of(period)))
                    .clamped(offsets.low, offsets.high);
    if (!aligned.is_empty()) offsets = aligned;
  }
  return targets;
}

TypeId Areas::scalar_at(AreaId id, Word offset, Word bytes) const {
  const Area& area = all_[id];
  if (area.type < 0)
    return bytes == 1 && area.byte >= 0 && types()[area.byte].size == 1 ? area.byte : -1;
  const Word size = types()[area.type].size;
  const bool repeats =
      area.kind == Kind::client || (area.kind == Kind::heap && size > 0 && area.size % size == 0);
  if (size > 0 && repeats && !types().is_open(area.type)) offset = floor_mod(offset, size);
  const auto [entry, is_new] = members_.try_emplace({area.type, offset, bytes});
  if (is_new) entry->second = types().member(area.type, offset, bytes);
  return entry->second;
}

} // namespace handoff::c
