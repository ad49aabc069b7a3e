// C types, and which scalar lies at an offset in an object.
#include "frontend/c/types.h"

#include <numeric>

namespace handoff::c {
namespace {

Domain integer_domain(Word bytes, bool is_signed) {
  switch (bytes) {
  case 1: return is_signed ? Domain::int8 : Domain::uint8;
  case 2: return is_signed ? Domain::int16 : Domain::uint16;
  case 4: return is_signed ? Domain::int32 : Domain::uint32;
  default: return Domain::any;
  }
}

bool is_leaf(const CType& type) {
  return type.kind == CType::Kind::scalar || type.kind == CType::Kind::pointer;
}

void append_shifted(std::vector<Scalar>& scalars, const std::vector<Scalar>& more, Word offset) {
  for (const Scalar& scalar : more)
    scalars.push_back({scalar.offset + offset, scalar.bytes, scalar.type});
}

} // namespace

TypeId Types::add(CType type) {
  all_.push_back(std::move(type));
  return TypeId(all_.size()) - 1;
}

TypeId Types::add_integer(Word bytes, bool is_signed) {
  if (bytes <= word_bytes)
    return add({.size = bytes, .alignment = bytes, .domain = integer_domain(bytes, is_signed)});
  const TypeId words = add_array(add_integer(word_bytes, is_signed), bytes);
  all_[words].alignment = bytes;
  return words;
}

TypeId Types::add_array(TypeId element, Word size) {
  return add({.kind = CType::Kind::array,
              .size = size,
              .alignment = all_[element].alignment,
              .element = element,
              .has_virtual_base = all_[element].has_virtual_base});
}

TypeId Types::target_of(TypeId pointer) const {
  if (pointer < 0 || all_[pointer].kind != CType::Kind::pointer) return -1;
  const TypeId target = all_[pointer].element;
  return target >= 0 && all_[target].size > 1 ? target : -1;
}

bool Types::is_raw(TypeId type) const {
  if (all_[type].kind != CType::Kind::array) return false;
  const CType& element = all_[all_[type].element];
  return element.kind == CType::Kind::scalar && element.size == 1;
}

bool Types::is_open(TypeId type) const {
  const CType& object = all_[type];
  if (object.kind == CType::Kind::array) return object.size == 0;
  return !object.fields.empty() && !object.is_union && is_open(object.fields.back().type);
}

bool Types::spans(const CType::Field& field, Word offset) const {
  return field.offset <= offset &&
         (offset < field.offset + all_[field.type].size || is_open(field.type));
}

std::vector<View> Types::enclosing(View view) const {
  if (all_[view.type].size > 0 && !is_open(view.type))
    view.offset = floor_mod(view.offset, all_[view.type].size);
  std::vector<View> chain{view};
  while (!is_leaf(all_[view.type]) && !is_loose(view.type)) {
    const CType& object = all_[view.type];
    if (object.kind == CType::Kind::array) {
      if (all_[object.element].size == 0) break;
      view = {object.element, floor_mod(view.offset, all_[object.element].size), view.stride};
    } else {
      const auto field = std::find_if(object.fields.rbegin(), object.fields.rend(),
                                      [&](const auto& each) { return spans(each, view.offset); });
      if (field == object.fields.rend()) break;
      view = {field->type, view.offset - field->offset, view.stride};
    }
    chain.push_back(view);
  }
  return chain;
}

bool Types::lies_in(View view, TypeId type, Word offset) const {
  const std::vector<View> chain = enclosing(view);
  for (const View& around : chain)
    if (around.type == type && around.offset == offset) return true;
  const View& last = chain.back();
  return all_[last.type].is_union &&
         std::any_of(all_[last.type].fields.begin(), all_[last.type].fields.end(),
                     [&](const CType::Field& field) {
                       return spans(field, last.offset) &&
                              lies_in({field.type, last.offset - field.offset}, type, offset);
                     });
}

bool Types::holds(TypeId outer, TypeId inner, bool counts_raw_bytes) const {
  const CType& object = all_[outer];
  const CType& wanted = all_[inner];
  if (outer == inner) return true;
  if (is_raw(outer)) return counts_raw_bytes && (object.size == 0 || object.size >= wanted.size);
  if (is_leaf(object))
    return object.kind == wanted.kind && object.size == wanted.size &&
           (object.element < 0 || wanted.element < 0 || object.element == wanted.element ||
            (all_[object.element].kind != CType::Kind::record &&
             holds(object.element, wanted.element)));
  if (object.kind == CType::Kind::array) return holds(object.element, inner, counts_raw_bytes);
  return std::ranges::any_of(object.fields, [&](const CType::Field& field) {
    return holds(field.type, inner, counts_raw_bytes);
  });
}

Word Types::room_in_array(View view, Word stride) const {
  const std::vector<View> chain = enclosing(view);
  for (std::size_t depth = 1; depth < chain.size(); ++depth) {
    const CType& object = all_[chain[depth].type];
    const bool has_element = object.kind == CType::Kind::array && depth + 1 < chain.size() &&
                             all_[object.element].size == stride && chain[depth + 1].offset == 0;
    if (!has_element && !is_raw(chain[depth].type)) continue;
    const Word room = object.size - chain[depth].offset;
    return chain[0].offset + room < all_[view.type].size ? room : 0;
  }
  return 0;
}

View Types::indexed(View view, Word stride) const {
  if (!view || stride == 0) return view;
  const std::vector<View> chain = enclosing(view);
  for (std::size_t depth = 0; depth < chain.size(); ++depth) {
    const CType& object = all_[chain[depth].type];
    const bool is_element = depth == 0 || all_[chain[depth - 1].type].kind == CType::Kind::array;
    if (is_element && object.size > 0 && !is_open(chain[depth].type) && stride % object.size == 0)
      return chain[depth];
  }
  View last = chain.back();
  if (!is_loose(last.type)) return {};
  last.stride = std::gcd(last.stride, stride);
  last.offset = floor_mod(last.offset, last.stride);
  return last;
}

std::vector<Scalar> Types::partition(TypeId type, int run) const {
  const CType& object = all_[type];
  if (is_leaf(object)) return {{0, int(object.size), type}};
  if (is_loose(type)) return partition_loose(type, run);
  std::vector<Scalar> parts;
  for (const CType::Field& field : object.fields)
    append_shifted(parts, partition(field.type, run), field.offset);
  if (object.kind == CType::Kind::array && object.size > 0) {
    const std::vector<Scalar> element = partition(object.element, run);
    for (Word at = 0; at < object.size; at += all_[object.element].size)
      append_shifted(parts, element, at);
  }
  return parts;
}

/// The scalars of the union's largest member, and runs of bytes where that leaves gaps.
std::vector<Scalar> Types::partition_loose(TypeId type, int run) const {
  const CType::Field* largest = nullptr;
  for (const CType::Field& field : all_[type].fields)
    if (!is_raw(field.type) &&
        (largest == nullptr || all_[field.type].size > all_[largest->type].size))
      largest = &field;
  std::vector<Scalar> typed;
  if (largest != nullptr) append_shifted(typed, partition(largest->type, run), largest->offset);
  typed.push_back({all_[type].size});

  std::vector<Scalar> parts;
  Word at = 0;
  for (const Scalar& next : typed) {
    for (; at < next.offset; at = parts.back().end()) {
      const auto bytes = int(std::min(run - at % run, next.offset - at));
      parts.push_back({at, bytes, bytes == 1 ? all_[type].element : -1});
    }
    if (next.bytes > 0) parts.push_back(next);
    at = next.end();
  }
  return parts;
}

/// Goes as deep as it can, so a struct of one scalar gives that scalar.
TypeId Types::search(TypeId type, Word offset, Word bytes, std::string& way) const {
  const CType& object = all_[type];
  const std::size_t so_far = way.size();
  const auto within = [&](const std::string& step, TypeId inner, Word inner_offset) {
    way += step;
    const TypeId found = search(inner, inner_offset, bytes, way);
    if (found < 0) way.resize(so_far);
    return found;
  };
  for (const CType::Field& field : object.fields) {
    if (!spans(field, offset)) continue;
    const std::string step = field.name.empty() ? "" : "." + field.name;
    if (const TypeId found = within(step, field.type, offset - field.offset); found >= 0)
      return found;
  }
  if (object.kind == CType::Kind::array && offset >= 0 && all_[object.element].size > 0) {
    const Word step = all_[object.element].size;
    const std::string index = "[" + std::to_string(offset / step) + "]";
    if (const TypeId found = within(index, object.element, offset % step); found >= 0) return found;
  }
  return offset == 0 && object.size == bytes ? type : -1;
}

std::string Types::path(TypeId type, Word offset, Word bytes) const {
  std::string way;
  for (const Word tried : {bytes, Word{8}, Word{4}, Word{2}, Word{1}})
    if (search(type, offset, tried, way) >= 0) return way;
  // A byte inside a scalar, or in the padding after it.
  for (Word back = 1; back < word_bytes && back <= offset; ++back)
    for (const Word tried : {8, 4, 2, 1})
      if (search(type, offset - back, tried, way) >= 0) return way + "+" + std::to_string(back);
  return offset == 0 ? "" : (offset > 0 ? "+" : "") + std::to_string(offset);
}

TypeId Types::member(TypeId type, Word offset, Word bytes) const {
  std::string way;
  const TypeId found = search(type, offset, bytes, way);
  return found >= 0 && is_leaf(all_[found]) ? found : -1;
}

bool Types::is_signed(const Scalar& scalar) const {
  return scalar.type < 0 || handoff::is_signed(all_[scalar.type].domain);
}

Domain Types::domain(const Scalar& scalar) const {
  return scalar.type < 0 ? integer_domain(scalar.bytes, true) : all_[scalar.type].domain;
}

} // namespace handoff::c
