// Which cells an access touches.
#include "frontend/c/lowering/layouts.h"

#include <fmt/core.h>

#include <numeric>

namespace handoff::c {
namespace {

constexpr const char* no_overlaps = "overlapping accesses of different sizes are not supported";

bool can_be_apart(Word distance, Word first_offset, Word second_offset, Word stride) {
  const Word rest = second_offset - first_offset - distance;
  return stride == 0 ? rest == 0 : rest % stride == 0;
}

bool clash(const Scalar& first, const Scalar& second, Word stride) {
  for (Word distance = 1 - second.bytes; distance < first.bytes; ++distance)
    if ((distance != 0 || first.bytes != second.bytes) &&
        can_be_apart(distance, first.offset, second.offset, stride))
      return true;
  return false;
}

/// Objects at unknown places in raw bytes still do not overlap each other.
View tiled(View view, Word size) {
  if (view.stride == 0 || view.stride >= size) return view;
  return {view.type, view.offset, size};
}

} // namespace

Layouts::Layouts(Types& types, const Model& model)
    : types_(types), model_(model), byte_(types.add_integer(1, false)), unknown_(add_untyped()) {}

View Layouts::add_untyped(TypeId byte) {
  const bool is_byte = byte >= 0 && types_[byte].kind == CType::Kind::scalar;
  return {types_.add_array(is_byte ? byte : byte_, 0)};
}

View Layouts::declared_target(TypeId pointer) const {
  if (pointer < 0 || types_[pointer].kind != CType::Kind::pointer) return {};
  const TypeId target = types_[pointer].element;
  // C lets a pointer to characters point to anything.
  return target >= 0 && types_[target].size > 1 ? View{target} : View{};
}

View Layouts::target_of(View slot) {
  const std::vector<View> chain = types_.enclosing(slot ? slot : unknown_);
  const View& last = chain.back();
  if (const View declared = declared_target(last.type)) return declared;
  const bool is_field = !types_.is_loose(last.type) && chain.size() > 1 &&
                        types_[chain.end()[-2].type].kind == CType::Kind::record;
  const View& key = is_field ? chain.end()[-2] : last;
  const auto [entry, is_new] = targets_.try_emplace({key.type, key.offset});
  const bool is_pointer = types_[last.type].kind == CType::Kind::pointer;
  if (is_new) entry->second = add_untyped(is_pointer ? types_[last.type].element : -1);
  return entry->second;
}

void Layouts::note_alias(TypeId untyped, TypeId type) {
  if (untyped != type && aliases_[untyped].insert(type).second) ++version_;
}

/// Whether the place holds just such a scalar as another pointer to it would use.
bool Layouts::agrees(View place, const Scalar& other_use, Site& site) {
  const std::vector<Scalar> touched = access(place, other_use.bytes, site, other_use.type);
  if (touched.size() != 1 || touched[0].bytes != other_use.bytes) return false;
  if (types_.domain(touched[0]) != types_.domain(other_use) && !std::exchange(mixes_signs_, true))
    ++version_;
  return true;
}

bool Layouts::keeps_sign(View view) const {
  return view && !mixes_signs_ && !types_.is_loose(types_.enclosing(view).back().type);
}

void Layouts::note_stored(View slot, View pointer, Site& site) {
  const View target = target_of(slot);
  if (!types_.is_untyped(target.type)) {
    if (pointer && convert(pointer, target.type, site) == pointer)
      require_layout(pointer, target.type, site);
    return;
  }
  note_alias(target.type, (pointer ? pointer : unknown_).type);
  // Whoever loads the pointer again has lost its type, so their accesses are tried on it here.
  if (!pointer || pointer.type == target.type) return;
  const bool is_untyped = types_.is_untyped(pointer.type);
  if (is_untyped && pointer.offset != 0) return;
  for (const Use& later : std::vector(uses_[target.type])) {
    const View place = types_.indexed(pointer.plus(later.scalar.offset), later.stride);
    if (!place || (!is_untyped && (place.offset < 0 || place.offset >= types_[place.type].size)))
      continue;
    Site there{later.pos};
    if (!agrees(place, later.scalar, there) || !there.refusals.empty())
      site.refuse(fmt::format("what this pointer points to is accessed with another size at {}; {}",
                              describe_place(model_, later.pos), no_overlaps));
  }
}

View Layouts::convert(View view, TypeId type, Site& site) {
  if (!view) return {type};
  const std::vector<View> chain = types_.enclosing(view);
  if (std::find(chain.begin(), chain.end(), View{type}) != chain.end()) return view;
  const bool is_record = types_[type].kind == CType::Kind::record;
  const bool is_container = is_record && view.stride == 0 && view.offset <= 0 &&
                            -view.offset < types_[type].size &&
                            types_.lies_in({type, -view.offset}, view.type);
  if (is_container) return {type};
  if (types_.is_untyped(view.type) && view.offset == 0) note_alias(view.type, type);
  if (is_record || types_.is_loose(chain.back().type)) require_layout(view, type, site);
  // A pointer to a scalar keeps the object, against which its accesses are then checked.
  return is_record ? View{type} : view;
}

void Layouts::require_layout(View view, TypeId type, Site& site) {
  const std::vector<View> chain = types_.enclosing(view);
  if (std::find(chain.begin(), chain.end(), View{type}) != chain.end()) return;
  const Word extent = types_[view.type].size;
  view = tiled(view, types_[type].size);
  for (const Scalar& scalar : survey({type}, types_[type].size, site).certain) {
    const View place = view.plus(scalar.offset);
    if (extent > 0 && view.stride == 0 && (place.offset < 0 || place.offset >= extent)) continue;
    if (!agrees(place, scalar, site))
      site.refuse(fmt::format("this pointer is converted to a type with other scalars than those "
                              "that it points to; {}",
                              no_overlaps));
  }
}

/// Gives the scalar's type, as far as it is known.
TypeId Layouts::use(View loose, int bytes, TypeId type, Site& site) {
  loose = tiled(loose, bytes);
  const Scalar scalar{loose.offset, bytes};
  for (Use& earlier : uses_[loose.type]) {
    if (clash(earlier.scalar, scalar, std::gcd(earlier.stride, loose.stride))) {
      site.refuse(fmt::format("this access of {} bytes overlaps one of {} at {}; {}", bytes,
                              earlier.scalar.bytes, describe_place(model_, earlier.pos),
                              no_overlaps));
      return type;
    }
    if (earlier.scalar.offset == loose.offset && earlier.stride == loose.stride)
      return earlier.scalar.type;
  }
  if (type < 0) type = types_.member(loose.type, loose.offset, bytes);
  const auto is_declared = [&](int size) {
    return types_.member(loose.type, loose.offset, size) >= 0;
  };
  if (types_[loose.type].is_union && !is_declared(1) && !is_declared(2) && !is_declared(4) &&
      !is_declared(word_bytes))
    site.refuse(fmt::format("no member of the union begins here; {}", no_overlaps));
  uses_[loose.type].push_back({{loose.offset, bytes, type}, loose.stride, site.pos});
  ++version_;
  return type;
}

std::vector<Scalar> Layouts::access(View view, int bytes, Site& site, TypeId type) {
  if (!view) view = unknown_;
  std::vector<Scalar> touched;
  for (int at = 0; at < bytes;) {
    const View place = types_.enclosing(view.plus(at)).back();
    const Word size = types_[place.type].size;
    int length = std::min(bytes - at, word_bytes - at % word_bytes);
    if (types_.is_loose(place.type)) {
      if (size > 0 && place.stride == 0) length = int(std::min<Word>(length, size - place.offset));
      touched.push_back({at, length, use(place, length, type, site)});
    } else if (!types_[place.type].fields.empty() || size == 0) {
      length = 1; // Padding has no cells.
    } else if (place.offset == 0 && size <= length) {
      length = int(size);
      touched.push_back({at, length, place.type});
    } else {
      site.refuse(fmt::format("this access of {} bytes covers part of a scalar of {}; {}", bytes,
                              size, no_overlaps));
    }
    at += length;
  }
  if (touched.empty()) site.refuse("this access is to the padding of a struct");
  return touched;
}

const Layouts::Use* Layouts::use_at(View loose) const {
  const auto found = uses_.find(loose.type);
  if (found == uses_.end()) return nullptr;
  for (const Use& each : found->second)
    if (can_be_apart(0, each.scalar.offset, loose.offset, std::gcd(each.stride, loose.stride)))
      return &each;
  return nullptr;
}

/// The cell that a type gives to a place in it which the code never accesses by itself.
std::optional<Scalar> Layouts::unused_cell(View loose) const {
  if (types_.is_raw(loose.type)) return Scalar{0, 1, types_[loose.type].element};
  for (int bytes = word_bytes; bytes > 0; bytes /= 2) {
    const TypeId member = types_.member(loose.type, loose.offset, bytes);
    bool is_free = member >= 0;
    for (int inside = 1; inside < bytes; ++inside) is_free &= use_at(loose.plus(inside)) == nullptr;
    if (is_free) return Scalar{0, bytes, member};
  }
  return std::nullopt;
}

Layouts::Survey Layouts::survey(View view, Word size, Site& site) const {
  if (!view) view = unknown_;
  Survey found;
  for (Word at = 0; at < size;) {
    const View place = types_.enclosing(view.plus(at)).back();
    const CType& object = types_[place.type];
    std::optional<Scalar> cell;
    bool is_certain = true;
    if (types_.is_loose(place.type)) {
      const Use* used = use_at(place);
      is_certain = used != nullptr;
      cell = is_certain ? used->scalar : unused_cell(place);
      found.has_gaps |= !is_certain && types_.is_untyped(place.type);
    } else if (object.fields.empty() && object.size > 0) {
      cell = Scalar{0, int(object.size), place.type};
    }
    if (!cell) {
      ++at;
      continue;
    }
    cell->offset = at;
    if (cell->end() > size || (!types_.is_loose(place.type) && place.offset != 0))
      site.refuse(fmt::format("these {} bytes cover part of a scalar; {}", size, no_overlaps));
    if (is_certain) found.certain.push_back(*cell);
    found.all.push_back(*cell);
    at = cell->end();
  }
  return found;
}

std::optional<std::vector<Scalar>> Layouts::cells(View view, Word size, Site& site) const {
  Survey found = survey(view, size, site);
  if (found.has_gaps) return std::nullopt;
  return std::move(found.all);
}

std::optional<std::vector<Scalar>> Layouts::common_cells(View first, View second, Word size,
                                                         Site& site) {
  for (const auto& [from, to] : {std::pair(first, second), std::pair(second, first)})
    for (const Scalar& scalar : survey(from, size, site).certain)
      access(to.plus(scalar.offset), scalar.bytes, site, scalar.type);
  auto of_first = cells(first, size, site);
  auto of_second = cells(second, size, site);
  // Where one side has padding, the other may have bytes.
  return of_first && (!of_second || of_first->size() <= of_second->size()) ? of_first : of_second;
}

} // namespace handoff::c
