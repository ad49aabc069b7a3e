// Types and declarators, with the structs and enums that they define.
#include "frontend/own/syntax/limits.h"
#include "frontend/own/syntax/parser.h"

namespace handoff::language {
namespace {

struct Qualifiers {
  bool is_const = false;
  std::optional<Name> atomic;
};

/// The others mean nothing. `_Atomic(` begins a type, and is no qualifier.
void parse_qualifiers(Parser& parser, Qualifiers& found) {
  while (parser.at_any({"const", "volatile", "static", "inline"}) ||
         (parser.at_atomic() && !parser.at("(", 1))) {
    if (parser.at("static") && parser.function != nullptr)
      fail(parser.peek().pos, "a local cannot be static; declare it as a global");
    const Name word = parser.take();
    found.is_const |= word.text == "const";
    if (word.text == "_Atomic") found.atomic = word;
  }
}

BaseType atomic_form(const Name& keyword, TypeSyntax type) {
  return {keyword, false, {std::move(type)}, true};
}

BaseType parse_atomic_type(Parser& parser) {
  const Name keyword = parser.take();
  parser.expect("(");
  TypeSyntax type = parse_type(parser);
  parser.expect(")");
  return atomic_form(keyword, std::move(type));
}

/// An untagged type goes by its text: two that are written alike are alike.
Name tag_or_text(const Parser& parser, const std::optional<Name>& tag, const Name& keyword) {
  return tag ? *tag : Name{parser.text_from(keyword.text), keyword.pos};
}

std::optional<Name> parse_tag(Parser& parser) {
  if (parser.at("{")) return std::nullopt;
  return parser.expect_name("a name or '{'");
}

Name parse_struct(Parser& parser) {
  const Name keyword = parser.take();
  const std::optional<Name> tag = parse_tag(parser);
  if (parser.at(";")) parser.definitions().structs.push_back({*tag});
  if (!parser.at("{")) return *tag;
  const Name open = parser.take();
  std::vector<Declarator> fields;
  while (!parser.accept_close(open))
    for (Declarator& field : parse_declarators(parser, parse_base_type(parser)))
      fields.push_back(std::move(field));
  if (fields.empty()) fail(open.pos, "a struct needs at least one field");
  refuse_initialisers(fields, "a field");
  const Name name = tag_or_text(parser, tag, keyword);
  parser.definitions().structs.push_back({name, std::move(fields)});
  return name;
}

Name parse_enum(Parser& parser) {
  const Name keyword = parser.take();
  const std::optional<Name> tag = parse_tag(parser);
  if (!parser.at("{")) return *tag;
  const Name open = parser.take();
  ConstantSyntax next;
  for (; !parser.accept_close(open); ++next.distance) {
    next.name = parser.expect_name("the name of a constant");
    if (parser.accept("=")) next = {next.name, std::make_shared<Node>(parse_conditional(parser))};
    parser.definitions().constants.push_back(next);
    if (!parser.at("}")) parser.expect(",");
  }
  if (tag) parser.definitions().aliases.push_back({*tag, {implicit_type("int", tag->pos, false)}});
  return {"int", keyword.pos};
}

void parse_named_type(Parser& parser, BaseType& base) {
  if (parser.at_any({"unsigned", "signed", "short", "float", "double"}))
    fail(parser.peek().pos, "there is no type '{}'; a number is an 'int', a signed 64-bit word",
         parser.peek().text);
  if (parser.at("union")) fail(parser.peek().pos, "there are no unions; cast a pointer instead");
  base.name = parser.expect_name("a type");
  if (base.name.text == "long") {
    parser.accept("long");
    parser.accept("int");
  }
  if (!parser.accept("<")) return;
  do base.arguments.push_back(parse_type(parser));
  while (parser.accept(","));
  if (parser.at(">>")) fail(base.name.pos, "a collection cannot hold collections");
  parser.expect(">");
}

void parse_lengths(Parser& parser, TypeSyntax& type) {
  while (parser.at("[")) {
    const Name open = parser.take();
    type.lengths.push_back(parser.at("]") ? Node{.pos = open.pos} : parse_conditional(parser));
    parser.expect("]");
  }
}

Declarator parse_declarator(Parser& parser, const std::shared_ptr<const BaseType>& base) {
  Declarator declarator{.type = parse_stars(parser, base)};
  if (parser.at("(") && parser.at("*", 1))
    fail(parser.peek().pos, "bracketed declarators, such as function pointers, are not supported");
  declarator.name = parser.expect_name("a name");
  parse_lengths(parser, declarator.type);
  if (parser.accept("=")) declarator.initialiser = parse_initialiser(parser);
  return declarator;
}

} // namespace

bool at_certain_type(const Parser& parser, std::size_t ahead) {
  return parser.at_any({"int", "bool", "void", "char", "long", "short", "unsigned", "signed",
                        "float", "double", "struct", "union", "enum", "const", "volatile",
                        "static"},
                       ahead) ||
         parser.at_atomic(ahead) ||
         (parser.at_any({"Sequence", "Set", "Map"}, ahead) && parser.at("<", ahead + 1));
}

std::shared_ptr<const BaseType> implicit_type(std::string_view name, SourcePos pos, bool is_const) {
  return std::make_shared<BaseType>(BaseType{{name, pos}, is_const});
}

std::shared_ptr<const BaseType> parse_base_type(Parser& parser) {
  const Parser::Nested nested(parser);
  Qualifiers qualifiers;
  parse_qualifiers(parser, qualifiers);
  BaseType base;
  if (qualifiers.is_const && parser.at_name() && parser.at("=", 1))
    return implicit_type("int", parser.peek().pos, true);
  if (parser.at("struct"))
    base.name = parse_struct(parser);
  else if (parser.at("enum"))
    base.name = parse_enum(parser);
  else if (parser.at_atomic())
    base = parse_atomic_type(parser);
  else
    parse_named_type(parser, base);
  parse_qualifiers(parser, qualifiers);
  if (qualifiers.atomic)
    base = atomic_form(*qualifiers.atomic, {std::make_shared<BaseType>(std::move(base))});
  base.is_const = qualifiers.is_const;
  return std::make_shared<BaseType>(std::move(base));
}

TypeSyntax parse_stars(Parser& parser, std::shared_ptr<const BaseType> base) {
  TypeSyntax type{std::move(base)};
  for (int depth = 1; parser.accept("*"); ++depth) {
    if (depth > max_nesting)
      fail(parser.peek().pos, "this is nested deeper than the limit of {} levels", max_nesting);
    ++type.stars;
    Qualifiers qualifiers;
    parse_qualifiers(parser, qualifiers);
    if (qualifiers.atomic)
      type = {std::make_shared<BaseType>(atomic_form(*qualifiers.atomic, std::move(type)))};
  }
  return type;
}

TypeSyntax parse_type(Parser& parser) {
  TypeSyntax type = parse_stars(parser, parse_base_type(parser));
  parse_lengths(parser, type);
  return type;
}

std::vector<Declarator> parse_declarators(Parser& parser,
                                          const std::shared_ptr<const BaseType>& base) {
  std::vector<Declarator> declarators;
  if (parser.accept(";")) return declarators;
  do declarators.push_back(parse_declarator(parser, base));
  while (parser.accept(","));
  parser.expect(";");
  return declarators;
}

void refuse_initialisers(const std::vector<Declarator>& declarators, std::string_view what) {
  for (const Declarator& declarator : declarators)
    if (declarator.initialiser)
      fail(declarator.initialiser->pos, "{} cannot have an initial value", what);
}

void parse_typedef(Parser& parser) {
  parser.expect("typedef");
  const std::shared_ptr<const BaseType> base = parse_base_type(parser);
  std::vector<Declarator> aliases = parse_declarators(parser, base);
  refuse_initialisers(aliases, "a typedef");
  for (Declarator& alias : aliases) {
    // Tags and typedefs share their names, so `typedef struct S S;` only announces the struct.
    if (alias.name.text == base->name.text && alias.type.stars == 0 && alias.type.lengths.empty())
      parser.definitions().structs.push_back({alias.name});
    else
      parser.definitions().aliases.push_back(std::move(alias));
  }
}

std::vector<Declarator> parse_parameters(Parser& parser) {
  std::vector<Declarator> parameters;
  parser.expect("(");
  if (parser.at("void") && parser.at(")", 1)) parser.take();
  if (parser.accept(")")) return parameters;
  do {
    Declarator parameter{{"", parser.peek().pos}, parse_stars(parser, parse_base_type(parser))};
    if (parser.at_name()) parameter.name = parser.take();
    parse_lengths(parser, parameter.type);
    parameters.push_back(std::move(parameter));
  } while (parser.accept(","));
  parser.expect(")");
  return parameters;
}

} // namespace handoff::language
