// The declarations of a file, and the members of its libraries and clients.
#include "frontend/own/syntax/parser.h"

namespace handoff::language {
namespace {

using ComponentKind = ComponentSyntax::Kind;

Signature parse_signature(Parser& parser, std::shared_ptr<const BaseType> base) {
  Signature signature{.result = parse_stars(parser, std::move(base))};
  signature.name = parser.expect_name("the name of a function");
  signature.parameters = parse_parameters(parser);
  return signature;
}

bool at_function_name(const Parser& parser) {
  const std::size_t next = parser.skip_stars(0);
  return parser.at_name(next) && parser.at("(", next + 1);
}

void add_constant(Parser& parser, Declarator declarator) {
  parser.definitions().constants.push_back(
      {declarator.name, std::make_shared<Node>(std::move(*declarator.initialiser)), 0,
       std::move(declarator.type)});
}

/// As in C++, a definition in braces that is the whole declaration needs its semicolon; here
/// forgetting it does no harm.
bool ends_definition(const Parser& parser, std::string_view first) {
  const std::string_view text = parser.text_from(first);
  return text.ends_with('}') && !parser.at_any({"*", ";"}) &&
         !(parser.at_name() && parser.at_any({";", ",", "[", "=", "("}, 1));
}

void parse_top_level_definition(Parser& parser) {
  const std::string_view first = parser.peek().text;
  const std::shared_ptr<const BaseType> base = parse_base_type(parser);
  if (ends_definition(parser, first)) return;
  if (at_function_name(parser))
    fail(parser.peek().pos, "a function belongs in a library or a client{}",
         parser.file.components.empty() ? "" : "; is there a '}' too many before it?");
  for (Declarator& declarator : parse_declarators(parser, base)) {
    if (!base->is_const || !declarator.initialiser || !declarator.type.lengths.empty())
      fail(declarator.name.pos, "a variable belongs in a library or a client; to name shared "
                                "addresses, write 'memory' before it");
    add_constant(parser, std::move(declarator));
  }
}

void parse_global_or_function(Parser& parser, ComponentSyntax& component) {
  const std::string_view first = parser.peek().text;
  const std::shared_ptr<const BaseType> base = parse_base_type(parser);
  if (ends_definition(parser, first)) return;
  if (at_function_name(parser)) {
    Signature signature = parse_signature(parser, base);
    if (parser.at_any({"requires", "ensures"}))
      fail(parser.peek().pos, "'{}' belongs in a contract", parser.peek().text);
    // A prototype adds nothing, since the order of declarations does not matter.
    if (!parser.accept(";"))
      component.functions.push_back(parse_function_body(parser, std::move(signature)));
    return;
  }
  for (Declarator& declarator : parse_declarators(parser, base)) {
    if (declarator.is_constant() && declarator.initialiser->kind != Node::Kind::braces)
      add_constant(parser, std::move(declarator));
    else
      component.globals.push_back(std::move(declarator));
  }
}

FunctionSyntax parse_code_block(Parser& parser) {
  const Name word = parser.take();
  return parse_function_body(parser, {word, {implicit_type("void", word.pos, false)}});
}

/// The members that a library in C has too.
bool accept_setting(Parser& parser, ComponentSyntax& component) {
  if (parser.at("stale_reads")) {
    if (component.kind == ComponentKind::client)
      fail(parser.peek().pos, "only a library can have 'stale_reads'");
    parser.take();
    component.stale_reads = true;
  } else if (parser.accept("initially")) {
    component.initially.push_back(parse_conditional(parser));
  } else {
    return false;
  }
  parser.expect(";");
  return true;
}

void parse_member(Parser& parser, ComponentSyntax& component) {
  if (parser.accept(";") || accept_setting(parser, component)) return;
  if (parser.at("typedef")) return parse_typedef(parser);
  if (parser.at("init") && parser.at("{", 1)) {
    if (component.init)
      fail_duplicate("init", parser.peek().pos, component.init->signature.name.pos);
    component.init = parse_code_block(parser);
  } else if (parser.at("thread") && parser.at("{", 1)) {
    if (component.kind != ComponentKind::client)
      fail(parser.peek().pos, "only a client has threads");
    component.threads.push_back(parse_code_block(parser));
  } else if (parser.at_any({"memory", "predicate", "contract", "library", "client", "check"}) &&
             parser.at_name(1) && !parser.at_any({";", "=", ","}, 2)) {
    fail(parser.peek().pos, "'{}' belongs at the top level; is a '}}' missing before it?",
         parser.peek().text);
  } else if (parser.at_any({"if", "else", "while", "for", "do", "switch", "return"})) {
    fail(parser.peek().pos,
         "'{}' belongs in a function; is there a '}}' too many before it, or a '{{' too few?",
         parser.peek().text);
  } else if (parser.at_any({"public", "private", "protected"}) && parser.at(":", 1)) {
    fail(parser.peek().pos, "remove '{}:'; the contract says which functions are methods",
         parser.peek().text);
  } else if (parser.at_name() && !at_certain_type(parser, 0) &&
             parser.at_any({"{", ";", "&", "("}, 1)) {
    parser.fail_expected("a declaration", {"init", "thread", "stale_reads", "initially"});
  } else {
    parse_global_or_function(parser, component);
  }
}

void parse_flags(Parser& parser, std::vector<std::string>& flags) {
  do flags.push_back(parser.expect_string("compiler flags").path);
  while (parser.accept(",") || parser.peek().kind == Token::Kind::string);
}

void parse_c_setting(Parser& parser, ComponentSyntax& library) {
  if (accept_setting(parser, library)) return;
  if (parser.accept("flags")) {
    parse_flags(parser, library.flags);
  } else if (parser.accept("ignore_flags")) {
    parse_flags(parser, library.ignored_flags);
  } else if (parser.accept("compile_commands")) {
    library.compile_commands = parser.expect_string("a path");
  } else {
    parser.fail_expected(
        "'stale_reads', 'flags', 'ignore_flags', 'compile_commands' or 'initially'",
        {"stale_reads", "flags", "ignore_flags", "compile_commands", "initially"});
  }
  parser.expect(";");
}

ComponentSyntax parse_component(Parser& parser, ComponentKind kind) {
  ComponentSyntax component{kind, parser.expect_name("a name")};
  if (kind == ComponentKind::library && parser.accept("from")) {
    component.kind = ComponentKind::c_library;
    do component.sources.push_back(parser.expect_string("the path of a C file"));
    while (parser.accept(","));
    if (!parser.at("{")) {
      parser.expect(";");
      return component;
    }
  } else if (kind == ComponentKind::library && parser.accept("extends")) {
    component.base = parser.expect_name("the name of a library");
  } else if (kind == ComponentKind::library && parser.accept("uses")) {
    component.contract = parser.expect_name("the name of a contract");
  }
  parser.component = &component;
  const auto parse_one =
      component.kind == ComponentKind::c_library ? parse_c_setting : parse_member;
  for (const Name open = parser.expect("{"); !parser.accept_close(open);)
    parse_one(parser, component);
  parser.component = nullptr;
  return component;
}

ComponentSyntax parse_interface_set(Parser& parser) {
  ComponentSyntax set{ComponentKind::interface_set, parser.expect_name("a name")};
  parser.expect("under");
  set.contract = parser.expect_name("the name of a contract");
  parser.expect("from");
  do set.sources.push_back(parser.expect_string("the path of a history"));
  while (parser.accept(","));
  parser.expect(";");
  return set;
}

MethodSyntax parse_method_contract(Parser& parser) {
  MethodSyntax method{parse_signature(parser, parse_base_type(parser))};
  if (parser.accept("by")) {
    do method.roles.push_back(parser.expect_name("the name of a role"));
    while (parser.accept(","));
  }
  while (parser.accept("requires")) method.preconditions.push_back(parse_conditional(parser));
  while (parser.accept("ensures")) method.postconditions.push_back(parse_conditional(parser));
  if (parser.at("requires")) fail(parser.peek().pos, "'requires' comes before 'ensures'");
  if (parser.at("by")) fail(parser.peek().pos, "'by' comes once, before 'requires' and 'ensures'");
  if (parser.at_name() && !suggestion(parser.peek().text, {"requires", "ensures"}).empty())
    parser.fail_expected("';'", {"requires", "ensures"});
  if (parser.at("{"))
    fail(parser.peek().pos,
         "a contract has no code; end the method with ';', and put its body in a library");
  parser.expect(";");
  if (parser.at_any({"requires", "ensures"}))
    fail(parser.peek().pos, "remove the ';' before '{}'", parser.peek().text);
  return method;
}

ContractSyntax parse_contract(Parser& parser) {
  ContractSyntax contract{parser.expect_name("a name")};
  for (const Name open = parser.expect("{"); !parser.accept_close(open);)
    contract.methods.push_back(parse_method_contract(parser));
  return contract;
}

PredicateSyntax parse_predicate(Parser& parser) {
  PredicateSyntax predicate{parser.expect_name("a name")};
  if (parser.at("(")) predicate.parameters = parse_parameters(parser);
  parser.expect("=");
  predicate.body = parse_conditional(parser);
  parser.expect(";");
  return predicate;
}

PathSyntax parse_include(Parser& parser) {
  PathSyntax include;
  if (parser.accept("<")) {
    const Name name = parser.expect_name("the name of a standard include");
    if (parser.at("."))
      fail(name.pos,
           "C's headers are not needed: 'new', 'NULL', 'assert', locks and atomics are built in");
    parser.expect(">");
    include = {std::string(name.text), name.pos, true};
  } else {
    include = parser.expect_string("a path");
  }
  parser.expect(";");
  return include;
}

void parse_regions(Parser& parser) {
  std::vector<Declarator> regions = parse_declarators(parser, parse_base_type(parser));
  refuse_initialisers(regions, "a 'memory' region only names addresses, and");
  for (Declarator& region : regions) parser.file.regions.push_back(std::move(region));
}

void parse_top_level(Parser& parser) {
  FileSyntax& file = parser.file;
  if (parser.accept("include")) return file.includes.push_back(parse_include(parser));
  if (parser.accept("memory")) return parse_regions(parser);
  if (parser.accept("predicate")) return file.predicates.push_back(parse_predicate(parser));
  if (parser.accept("contract")) return file.contracts.push_back(parse_contract(parser));
  if (parser.accept("interface")) return file.components.push_back(parse_interface_set(parser));
  if (parser.accept("library"))
    return file.components.push_back(parse_component(parser, ComponentKind::library));
  if (parser.accept("client"))
    return file.components.push_back(parse_component(parser, ComponentKind::client));
  if (parser.at("check")) return file.checks.push_back(parse_check(parser));
  if (parser.at("typedef")) return parse_typedef(parser);
  if (at_certain_type(parser, 0)) return parse_top_level_definition(parser);
  if (parser.at("}"))
    fail(parser.peek().pos, "this '}}' closes nothing; remove it, or add a '{{' before it");
  if (parser.at("class"))
    fail(parser.peek().pos, "there are no classes; write 'library', or 'struct' for data");
  if (!parser.accept(";"))
    parser.fail_expected("a declaration",
                         {"include", "memory", "predicate", "contract", "interface", "library",
                          "client", "check", "typedef", "const", "struct", "enum"});
}

} // namespace

FileSyntax parse_file(std::string_view text, int file, const TypeNames& type_names) {
  Parser parser(tokenize(text, file), type_names);
  while (parser.peek().kind != Token::Kind::end) parse_top_level(parser);
  return std::move(parser.file);
}

} // namespace handoff::language
