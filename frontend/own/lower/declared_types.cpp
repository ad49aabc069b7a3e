#include "frontend/own/lower/declared_types.h"

namespace handoff::language {
namespace {

/// A trace has no room for more, and a model's types may be huge.
constexpr Word most_named_cells = 64;

void name_cells(const Type& type, Word offset, const std::string& name,
                DeclaredTypes::Record& cells) {
  const Layout* layout = type.layout.known();
  if (layout == nullptr) return;
  if (type.kind == Type::Kind::record) {
    for (const Field& field : layout->fields)
      name_cells(*field.type, offset + field.offset, name + "." + field.name, cells);
  } else if (type.kind == Type::Kind::array) {
    for (Word index = 0; index < std::min(type.length, most_named_cells); ++index)
      name_cells(*type.element, offset + index * (layout->size / type.length),
                 fmt::format("{}[{}]", name, index), cells);
  } else {
    cells.emplace(offset, name);
  }
}

} // namespace

void keep_declared_types(Environment& environment) {
  DeclaredTypes& declared = environment.model.types;
  std::map<const Type*, int> records;
  std::map<std::string, bool> is_pointer;
  const auto note = [&](const std::string& name, const Type& type) {
    is_pointer.try_emplace(name, true).first->second &=
        base_element(type).kind == Type::Kind::pointer;
  };
  for (const auto& [name, type] : environment.static_types) note(name, *type);
  for (const Type& type : environment.types.all()) {
    const Layout* layout = type.layout.known();
    if (type.kind != Type::Kind::record || layout == nullptr) continue;
    for (const Field& field : layout->fields) note(field.name, *field.type);
    if (layout->cells > most_named_cells || layout->depth > most_named_cells) continue;
    records[&type] = int(declared.records.size());
    name_cells(type, 0, "", declared.records.emplace_back());
  }
  for (const auto& [name, always] : is_pointer)
    if (always) declared.pointers.insert(name);
  for (const auto& [place, type] : environment.interface_types) {
    if (type->kind != Type::Kind::pointer) continue;
    int& record = declared.pointees.try_emplace(place, -1).first->second;
    if (records.contains(type->element)) record = records[type->element];
  }
}

} // namespace handoff::language
