// Layouts and shapes of types.
#include "frontend/own/lower/types.h"

#include "frontend/own/syntax/lexer.h"

#include <algorithm>

namespace handoff::language {
namespace {

/// Long names cost memory as many cells do.
Word cost_of_cell(const std::string& name) { return 1 + Word(name.size()) / 64; }

} // namespace

void Layout::add_field(Field field, const Layout& inner) {
  cells += inner.cells;
  depth = std::max(depth, inner.depth + 1);
  field_indices.emplace(field.name, fields.size());
  fields.push_back(std::move(field));
}

std::string describe(const Type& type) {
  std::string stars;
  std::string lengths;
  const Type* inner = &type;
  for (; inner->kind == Type::Kind::array; inner = inner->element)
    lengths += fmt::format("[{}]", inner->length);
  for (; inner->kind == Type::Kind::pointer; inner = inner->element) stars += '*';
  const std::string base = inner->kind == Type::Kind::array ? "array" : spelling(inner->name);
  return base + (stars.empty() ? "" : " ") + stars + lengths;
}

const Layout& layout_of(const Type& type, SourcePos pos) {
  if (const Layout* layout = type.layout.get()) return *layout;
  if (type.kind == Type::Kind::nothing)
    fail(pos, "'void' has no cells; cast a 'void *' to the type that it points to");
  fail(pos, "'{}' has no size here: it is never defined, or it contains itself", describe(type));
}

const Field& field_of(const Type& record, const Name& name) {
  const Layout& layout = layout_of(record, name.pos);
  const auto found = layout.field_indices.find(name.text);
  if (found != layout.field_indices.end()) return layout.fields[found->second];
  std::vector<std::string_view> known;
  for (const Field& field : layout.fields) known.emplace_back(field.name);
  fail(name.pos, "'{}' has no field '{}'{}", describe(record), name.text,
       suggestion(name.text, known));
}

const Type& base_element(const Type& type) {
  return type.kind == Type::Kind::array ? base_element(*type.element) : type;
}

const Type& first_cell_type(const Type& type, SourcePos pos) {
  const Type& base = base_element(type);
  if (base.kind != Type::Kind::record || base.layout.get() == nullptr) return base;
  const std::vector<Field>& fields = layout_of(base, pos).fields;
  return fields.empty() ? base : first_cell_type(*fields.front().type, pos);
}

const Type& cell_type_at(const Type& type, Word offset, SourcePos pos) {
  if (type.kind == Type::Kind::array)
    return cell_type_at(*type.element,
                        offset % std::max<Word>(layout_of(*type.element, pos).size, 1), pos);
  if (type.kind != Type::Kind::record) return type;
  const std::vector<Field>& fields = layout_of(type, pos).fields;
  const auto after = std::partition_point(
      fields.begin(), fields.end(), [&](const Field& field) { return field.offset <= offset; });
  if (after == fields.begin()) return type;
  return cell_type_at(*after[-1].type, offset - after[-1].offset, pos);
}

void check_layout(const Layout& layout, SourcePos pos) {
  if (layout.cells > max_object_cells)
    fail(pos, "this type has more cells than the limit of {}", max_object_cells);
  if (layout.depth > max_nesting)
    fail(pos, "this type is nested deeper than the limit of {} levels", max_nesting);
}

Types::Types(Expansion& expansion) : expansion_(expansion) {
  add({.kind = Type::Kind::nothing, .name = "void", .layout = {}});
  add({.name = "int"});
}

const Type* Types::pointer_to(const Type* element) {
  const Type*& pointer = pointers_[element];
  if (pointer == nullptr) pointer = add({.kind = Type::Kind::pointer, .element = element});
  return pointer;
}

const Type* Types::atomic(const Type* word, SourcePos pos, bool updates_at_once) {
  if (!word->is_word())
    fail(pos, "only a number or a pointer can be _Atomic, and this is '{}'", describe(*word));
  if (word->is_atomic()) word = word->without_atomic;
  Type* type = add(*word);
  type->without_atomic = word;
  type->updates_at_once = updates_at_once;
  return type;
}

const Type* Types::array_of(const Type* element, Word length, SourcePos pos) {
  if (length < 1) fail(pos, "the length of an array must be positive, and this is {}", length);
  const Layout& inner = layout_of(*element, pos);
  const Word count = std::min(length, max_object_cells + 1);
  const Layout layout{count * inner.size, inner.alignment, count * std::max<Word>(inner.cells, 1),
                      inner.depth + 1};
  check_layout(layout, pos);
  return add({Type::Kind::array, "", element, length, {}, Lazy(layout)});
}

void Types::add_cells(const Type& type, Word offset, const std::string& name, SourcePos pos,
                      std::map<Word, std::string>& cells) {
  expansion_.spend(cost_of_cell(name), pos);
  if (type.kind == Type::Kind::record) {
    for (const Field& field : layout_of(type, pos).fields)
      add_cells(*field.type, offset + field.offset, name + "." + field.name, pos, cells);
  } else if (type.kind == Type::Kind::array) {
    for (Word i = 0; i < type.length; ++i)
      add_cells(*type.element, offset + i * layout_of(*type.element, pos).size,
                fmt::format("{}[{}]", name, i), pos, cells);
  } else {
    cells.emplace(offset, name);
  }
}

const Shape& Types::shape_of(const Type& type, SourcePos pos) {
  if (const auto known = shapes_.find(&type); known != shapes_.end()) return known->second;
  const Layout& layout = layout_of(type, pos);
  check_layout(layout, pos);
  std::map<Word, std::string> cells;
  add_cells(type, 0, "", pos, cells);
  if (cells.empty()) fail(pos, "'{}' has no cells", describe(type));
  Shape& shape = shapes_[&type];
  shape.alignment = layout.alignment;
  for (auto& [offset, name] : cells) {
    shape.offsets.push_back(offset);
    shape.names.push_back(std::move(name));
  }
  return shape;
}

Shape Types::copy_shape(const Type& type, SourcePos pos) {
  const Shape& shape = shape_of(type, pos);
  for (const std::string& name : shape.names) expansion_.spend(cost_of_cell(name), pos);
  return shape;
}

} // namespace handoff::language
