// Types as written, and the constants, structs and typedefs that a scope defines.
#include "frontend/own/lower/environment.h"

#include "frontend/own/lower/expressions.h"
#include "frontend/text/memory_orders.h"

namespace handoff::language {
namespace {

const Type* collection_type(Environment& environment, const Scope& scope, const BaseType& base) {
  const std::string_view name = base.name.text;
  if (name != "Sequence" && name != "Set" && name != "Map")
    fail_undeclared(base.name, "collection", {"Sequence", "Set", "Map"});
  if (base.arguments.size() != (name == "Map" ? 2 : 1))
    fail(base.name.pos, "write {}<{}>", name, name == "Map" ? "Key, Value" : "Element");
  Type type{Type::Kind::collection, std::string(name)};
  type.collection = name == "Sequence" ? CollectionKind::sequence
                    : name == "Set"    ? CollectionKind::set
                                       : CollectionKind::map;
  for (const TypeSyntax& argument : base.arguments) {
    type.element = resolve_type(environment, scope, argument);
    if (!type.element->is_word())
      fail(argument.base->name.pos, "a collection holds numbers and pointers, not '{}'",
           describe(*type.element));
  }
  return environment.types.add(std::move(type));
}

const Type* base_type(Environment& environment, const Scope& scope, const BaseType& base) {
  if (base.is_atomic)
    return environment.types.atomic(resolve_type(environment, scope, base.arguments[0]),
                                    base.name.pos);
  return base.arguments.empty() ? resolve_type_name(scope, base.name)
                                : collection_type(environment, scope, base);
}

/// The type without its first `skipped` lengths.
const Type* element_type(Environment& environment, const Scope& scope, const TypeSyntax& syntax,
                         std::size_t skipped) {
  const BaseType& base = *syntax.base;
  const Expansion::Step step(environment.expansion, base.name.pos);
  const Type* type = base_type(environment, scope, base);
  if (syntax.stars > 0 && base_element(*type).kind == Type::Kind::collection)
    fail(base.name.pos, "a collection is not in memory, so nothing can point to one");
  for (int i = 0; i < syntax.stars; ++i) type = environment.types.pointer_to(type);
  for (std::size_t i = syntax.lengths.size(); i-- > skipped;) {
    const Node& length = syntax.lengths[i];
    if (length.kind == Node::Kind::omitted) fail(length.pos, "this array needs a length");
    type = environment.types.array_of(type, lower_constant(environment, scope, length), length.pos);
  }
  return type;
}

Word round_up(Word size, Word alignment) { return (size + alignment - 1) / alignment * alignment; }

Layout lay_out(Environment& environment, const Scope& scope, const StructSyntax& syntax) {
  const Expansion::Step step(environment.expansion, syntax.name.pos);
  Layout layout{.size = 0, .cells = 0};
  NameTable<bool> names;
  for (const Declarator& field : syntax.fields) {
    names.declare(field.name, true);
    const Type* type = resolve_type(environment, scope, field.type);
    if (base_element(*type).kind == Type::Kind::collection)
      fail(field.name.pos, "a collection is not in memory, so it cannot be a field");
    const Layout& inner = layout_of(*type, field.name.pos);
    const Word offset = round_up(layout.size, inner.alignment);
    layout.add_field({std::string(field.name.text), offset, type}, inner);
    layout.size = offset + inner.size;
    layout.alignment = std::max(layout.alignment, inner.alignment);
    check_layout(layout, field.name.pos);
  }
  layout.size = round_up(layout.size, layout.alignment);
  return layout;
}

void declare_struct(Environment& environment, Scope& scope, const Name& name, Lazy<Layout> layout) {
  const Type* type = environment.types.add(
      {.kind = Type::Kind::record, .name = std::string(name.text), .layout = std::move(layout)});
  scope.types.declare(name, Lazy(type));
}

Meaning define_constant(Environment& environment, const Scope& scope,
                        const ConstantSyntax& constant) {
  const Expansion::Step step(environment.expansion, constant.name.pos);
  const Type* type = environment.types.number();
  if (constant.type) type = resolve_type(environment, scope, *constant.type);
  if (!type->is_word())
    fail(constant.name.pos, "a constant is a number or a pointer, not '{}'", describe(*type));
  const Word base = constant.value ? lower_constant(environment, scope, *constant.value) : 0;
  return {false, {type, Expr::constant(apply(Op::add, base, constant.distance))}};
}

} // namespace

Environment::Environment(Model& filled) : model(filled) {
  built_in.types.declare({"void"}, Lazy(types.nothing()));
  for (const char* name : {"int", "bool", "Lock", "char", "long", "int64_t", "intptr_t"})
    built_in.types.declare({name}, Lazy<const Type*>(types.add({.name = name})));
  built_in.bind({"NULL"}, Value{types.pointer_to(types.nothing()), Expr::constant(0)});
  built_in.bind({"false"}, Value{types.number(), Expr::constant(0)});
  built_in.bind({"true"}, Value{types.number(), Expr::constant(1)});
  built_in.bind({"tid"}, Value{types.number(), Expr::tid()});
  from_c11.types.declare({"memory_order"}, Lazy(types.number()));
  for (const char* name : {"atomic_int", "atomic_bool", "atomic_char", "atomic_long",
                           "atomic_intptr_t", "atomic_flag"})
    from_c11.types.declare({name}, Lazy(types.atomic(types.number(), {})));
  for (Word number = 0; const c11::NamedOrder& order : c11::orders)
    from_c11.bind({order.name}, Value{types.number(), Expr::constant(number++)});
}

const Type* resolve_type_name(const Scope& scope, const Name& name) {
  const Type* const* type = scope.types.get(name, "type").get();
  if (type == nullptr) fail(name.pos, "'{}' is defined in terms of itself", name.text);
  if (*type == nullptr) fail(name.pos, "two C files give '{}' different layouts", name.text);
  return *type;
}

const Type* resolve_type(Environment& environment, const Scope& scope, const TypeSyntax& syntax) {
  return element_type(environment, scope, syntax, 0);
}

const Type* variable_type(Environment& environment, const Scope& scope,
                          const Declarator& variable) {
  const std::vector<Node>& lengths = variable.type.lengths;
  const std::optional<Node>& values = variable.initialiser;
  if (!lengths.empty() && lengths[0].kind == Node::Kind::omitted && values &&
      values->kind == Node::Kind::braces)
    return environment.types.array_of(element_type(environment, scope, variable.type, 1),
                                      Word(values->operands.size()), lengths[0].pos);
  const Type* type = resolve_type(environment, scope, variable.type);
  if (type->kind == Type::Kind::nothing) fail(variable.name.pos, "a variable cannot be 'void'");
  return type;
}

const Type* parameter_type(Environment& environment, const Scope& scope,
                           const Declarator& parameter) {
  const Type* type = element_type(environment, scope, parameter.type, 1);
  if (base_element(*type).kind == Type::Kind::collection)
    fail(parameter.name.pos, "a collection cannot be a parameter; name the global instead");
  if (!parameter.type.lengths.empty()) return environment.types.pointer_to(type);
  if (type->kind == Type::Kind::nothing) fail(parameter.name.pos, "a parameter cannot be 'void'");
  return type->kind == Type::Kind::array ? environment.types.pointer_to(type->element) : type;
}

void declare_definitions(Environment& environment, Scope& scope, const Definitions& definitions) {
  for (const ConstantSyntax& constant : definitions.constants)
    scope.values.declare(constant.name, Lazy<Meaning>([&] {
                           return define_constant(environment, scope, constant);
                         }));
  for (const Declarator& alias : definitions.aliases)
    scope.types.declare(alias.name, Lazy<const Type*>([&] {
                          return resolve_type(environment, scope, alias.type);
                        }));
  for (const StructSyntax& syntax : definitions.structs) {
    const bool is_untagged = syntax.name.text.ends_with('}');
    if (syntax.fields.empty() || (is_untagged && scope.types.find_here(syntax.name.text))) continue;
    declare_struct(environment, scope, syntax.name,
                   Lazy<Layout>([&] { return lay_out(environment, scope, syntax); }));
  }
}

void declare_opaque_structs(Environment& environment, Scope& scope,
                            const Definitions& definitions) {
  for (const StructSyntax& syntax : definitions.structs)
    if (scope.types.find(syntax.name.text) == nullptr)
      declare_struct(environment, scope, syntax.name, {});
}

void check_definitions(const Scope& scope, const Definitions& definitions) {
  for (const ConstantSyntax& constant : definitions.constants) meaning_of(scope, constant.name);
  for (const Declarator& alias : definitions.aliases) resolve_type_name(scope, alias.name);
  for (const StructSyntax& syntax : definitions.structs)
    if (!syntax.fields.empty()) layout_of(*resolve_type_name(scope, syntax.name), syntax.name.pos);
}

const Meaning& meaning_of(const Scope& scope, const Name& name) {
  const Meaning* meaning = scope.values.get(name, "name").get();
  if (meaning == nullptr) fail(name.pos, "'{}' is defined in terms of itself", name.text);
  return *meaning;
}

Place add_static(Environment& environment, const Name& name, const Type* type, bool is_private) {
  std::vector<Static>& statics = environment.model.statics;
  environment.static_types.emplace_back(name.text, type);
  Shape shape = environment.types.copy_shape(*type, name.pos);
  statics.push_back(
      {std::string(name.text), std::move(shape), layout_of(*type, name.pos).size, is_private});
  return {type, Expr::address(StaticId(statics.size() - 1))};
}

} // namespace handoff::language
