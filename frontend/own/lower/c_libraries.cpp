// Calls the C importer, and turns its types into those of the model.
#include "frontend/own/lower/c_libraries.h"

#include "frontend/c/import_cache.h"

#include <algorithm>

namespace handoff::language {
namespace {

/// The same with each word `_Atomic`. C's atomic structs stay as they are, since types are told
/// apart by their addresses.
const Type* as_atomic(Types& types, const Type* type, SourcePos pos) {
  if (type->is_word()) return types.atomic(type, pos, false);
  if (type->kind != Type::Kind::array) return type;
  Type* array = types.add(*type);
  array->element = as_atomic(types, type->element, pos);
  return array;
}

Layout c_layout(Types& all, const CType& source, const std::vector<Type*>& types, SourcePos pos) {
  Layout layout{source.size, std::max<Word>(source.alignment, 1)};
  if (source.kind == CType::Kind::array) {
    const Type& element = *types[source.element];
    const Layout& inner = layout_of(element, pos);
    layout.cells = source.size / std::max<Word>(inner.size, 1) * inner.cells;
    layout.depth = inner.depth + 1;
  } else if (source.kind == CType::Kind::record) {
    layout.cells = 0;
    for (const CType::Field& field : source.fields)
      layout.add_field(
          {field.name, field.offset,
           field.is_atomic ? as_atomic(all, types[field.type], pos) : types[field.type]},
          layout_of(*types[field.type], pos));
  }
  return layout;
}

std::vector<Type*> convert_types(Environment& environment, const CImport& import, SourcePos pos) {
  auto converted = std::make_shared<std::vector<Type*>>();
  for (std::size_t i = 0; i < import.types.size(); ++i)
    converted->push_back(environment.types.add({}));
  for (std::size_t i = 0; i < import.types.size(); ++i) {
    const CType& source = import.types[i];
    Type& type = *(*converted)[i];
    constexpr Type::Kind kinds[] = {Type::Kind::number, Type::Kind::pointer, Type::Kind::array,
                                    Type::Kind::record};
    type.kind = kinds[int(source.kind)];
    type.name = type.kind == Type::Kind::record ? "struct" : "int";
    if (type.kind == Type::Kind::pointer || type.kind == Type::Kind::array)
      type.element =
          source.element < 0 ? environment.types.nothing() : (*converted)[source.element];
    if (source.element < 0 && type.kind == Type::Kind::array) type.kind = Type::Kind::number;
    if (type.kind == Type::Kind::array)
      type.length = source.size / std::max<Word>(import.types[source.element].size, 1);
    const bool is_incomplete = type.kind == Type::Kind::record && source.fields.empty();
    type.layout = {};
    if (!is_incomplete)
      type.layout = Lazy<Layout>([=, &all = environment.types, is_word = type.is_word()] {
        return is_word ? Layout{source.size, std::max<Word>(source.alignment, 1)}
                       : c_layout(all, source, *converted, pos);
      });
  }
  for (const auto& [name, index] : import.type_names)
    if ((*converted)[index]->kind == Type::Kind::record) (*converted)[index]->name = name;
  return *converted;
}

/// What pointers point to is left out: it is a type of its own, with its own name.
bool same_layout(const Type& left, const Type& right) {
  const Layout* first = left.layout.get();
  const Layout* second = right.layout.get();
  if (left.kind != right.kind || first == nullptr || second == nullptr)
    return left.kind == right.kind && first == second;
  const auto same_field = [](const Field& one, const Field& other) {
    return one.name == other.name && one.offset == other.offset &&
           same_layout(*one.type, *other.type);
  };
  return first->size == second->size && first->alignment == second->alignment &&
         (left.kind != Type::Kind::array || same_layout(*left.element, *right.element)) &&
         std::equal(first->fields.begin(), first->fields.end(), second->fields.begin(),
                    second->fields.end(), same_field);
}

CImportRequest request_for(const ComponentSyntax& syntax, const Sources& sources) {
  CImportRequest request{std::string(syntax.name.text), sources.resolve(syntax.sources[0]),
                         syntax.flags};
  if (syntax.compile_commands) request.compile_commands = sources.resolve(*syntax.compile_commands);
  request.base_folder = sources.folder_of(syntax.name.pos);
  if (request.base_folder.empty()) request.base_folder = ".";
  request.stale_reads = syntax.stale_reads;
  for (std::size_t index = 1; index < syntax.sources.size(); ++index)
    request.more_paths.push_back(sources.resolve(syntax.sources[index]));
  request.ignored_flags = syntax.ignored_flags;
  request.is_linked =
      std::ranges::any_of(sources.syntax().back().checks, [&](const CheckSyntax& check) {
        return check.inner && check.inner->text == syntax.name.text;
      });
  return request;
}

} // namespace

Name CLibraries::keep(const std::string& name, SourcePos pos) {
  return {*names_.insert(name).first, pos};
}

void CLibraries::declare_type(const Name& name, const Type* type) {
  // These are the model's own words whatever a header says.
  if (name.text == "bool" || name.text == "Lock") return;
  NameTable<Lazy<const Type*>>& types = environment_.from_c.types;
  if (const auto* entry = types.find_here(name.text)) {
    const Type* earlier = *entry->item.get();
    if (earlier == nullptr || type->layout.get() == nullptr || same_layout(*earlier, *type)) return;
    if (earlier->layout.get() != nullptr) type = nullptr;
    types.remove(name.text);
  }
  types.declare(name, Lazy(type));
}

Component CLibraries::import(const ComponentSyntax& syntax, const Sources& sources) {
  const SourcePos pos = syntax.sources[0].pos;
  CImportRequest request = request_for(syntax, sources);
  request.poll = options_.poll;
  auto imported = options_.imports != nullptr
                      ? options_.imports->import(request, environment_.model)
                      : import_c(request, environment_.model);
  if (!imported)
    throw SourceError{{pos, "while importing this file"}, {}, llvm::toString(imported.takeError())};
  const std::vector<Type*> types = convert_types(environment_, *imported, pos);
  for (const auto& [name, index] : imported->type_names)
    declare_type(keep(name, pos), imported->atomic_names.contains(name)
                                      ? as_atomic(environment_.types, types[index], pos)
                                      : types[index]);
  for (const auto& [name, region] : imported->regions)
    if (environment_.from_c.values.find_here(name) == nullptr)
      environment_.from_c.bind(keep(name, pos),
                               Place{types[region.type], Expr::address(region.object)});
  Component library = std::move(imported->library);
  library.name = syntax.name.text;
  library.pos = syntax.name.pos;
  if (!imported->refusals.empty())
    refusals_.add(imported->refusals, {pos, "while importing this file"});
  wide_accesses_[library.name] = std::move(imported->wide_accesses);
  refused_[library.name] = std::move(imported->refused_methods);
  return library;
}

void CLibraries::fit_to_contract(Check& check) {
  Model& model = environment_.model;
  const auto fit = [&](int& library, int contract) {
    if (library < 0 || contract < 0) return;
    const auto accesses = wide_accesses_.find(model.components[library].name);
    if (accesses == wide_accesses_.end()) return;
    if (auto variant = c::with_whole_accesses(model.components[library], accesses->second, model,
                                              model.contracts[contract])) {
      library = int(model.components.size());
      model.components.push_back(std::move(*variant));
    }
  };
  fit(check.subject, check.contract);
  if (check.inner) fit(check.inner->component, check.inner->contract);
}

void CLibraries::describe_methods(const Component& library, ComponentFacts& facts) const {
  const Types& types = environment_.types;
  for (const Routine& method : library.methods)
    facts.methods[method.name] = {std::size_t(method.parameters),
                                  method.has_result ? types.number() : types.nothing()};
  for (const auto& [name, refusals] : refused_.at(library.name)) facts.refused[name] = refusals;
}

} // namespace handoff::language
