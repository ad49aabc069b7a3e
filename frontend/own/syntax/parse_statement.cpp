// Statements.
#include "frontend/own/syntax/parser.h"

namespace handoff::language {
namespace {

using StatementKind = Statement::Kind;

Statement parse_statement(Parser& parser);

/// `T x` and `T *x;` are declarations whatever T is: as expressions they would be of no use.
bool at_declaration(const Parser& parser) {
  if (at_certain_type(parser, 0)) return true;
  if (!parser.at_name() || parser.at_any({"new", "delete"})) return false;
  const std::size_t next = parser.skip_stars(1);
  return parser.at_name(next) && (next == 1 || parser.at_any({";", "=", ",", "["}, next + 1));
}

/// `T f(`, or `T *f(...) {`, which without its brace could be a product.
bool at_function_header(const Parser& parser) {
  const bool is_tagged = parser.at_any({"struct", "enum"});
  const std::size_t name = parser.skip_stars(is_tagged ? 2 : 1);
  if (!parser.at_name(name) || !parser.at("(", name + 1) || parser.at("_Atomic", name))
    return false;
  if (at_certain_type(parser, 0)) return true;
  std::size_t close = name + 2;
  while (!parser.at_any({")", ";", ""}, close)) ++close;
  return parser.at_name() && parser.at("{", close + 1);
}

std::unique_ptr<Node> parse_expression_until(Parser& parser, std::string_view close) {
  std::unique_ptr<Node> node;
  if (!parser.at(close)) node = std::make_unique<Node>(parse_expression(parser));
  parser.expect(close);
  return node;
}

std::unique_ptr<Node> parse_bracketed(Parser& parser) {
  parser.expect("(");
  if (parser.at(")")) parser.fail_expected("an expression");
  return parse_expression_until(parser, ")");
}

/// A declaration, an expression or nothing, and the semicolon.
Statement parse_simple_statement(Parser& parser) {
  Statement statement{.pos = parser.peek().pos};
  if (at_declaration(parser)) {
    statement.kind = StatementKind::declaration;
    statement.variables = parse_declarators(parser, parse_base_type(parser));
  } else if ((statement.value = parse_expression_until(parser, ";"))) {
    statement.kind = StatementKind::expression;
  }
  return statement;
}

/// In a block a label is a statement by itself, so that a run of them does not nest.
bool is_label(const Statement& statement) {
  return statement.kind == StatementKind::label || statement.kind == StatementKind::case_label;
}

Statement parse_substatement(Parser& parser) {
  Statement first = parse_statement(parser);
  if (!is_label(first)) return first;
  Statement block{.pos = first.pos};
  block.body.push_back(std::move(first));
  while (is_label(block.body.back())) block.body.push_back(parse_statement(parser));
  return block;
}

Statement parse_block(Parser& parser, SourcePos& end) {
  const Name open = parser.expect("{");
  Statement block{.pos = open.pos};
  for (end = parser.peek().pos; !parser.accept_close(open); end = parser.peek().pos)
    block.body.push_back(parse_statement(parser));
  return block;
}

/// A keyword, a bracketed value and a statement.
Statement parse_headed(Parser& parser, StatementKind kind) {
  Statement statement{kind, parser.take().pos};
  if (kind != StatementKind::atomic) statement.value = parse_bracketed(parser);
  statement.body.push_back(parse_substatement(parser));
  if (kind == StatementKind::if_else && parser.accept("else"))
    statement.body.push_back(parse_substatement(parser));
  return statement;
}

Statement parse_for(Parser& parser) {
  Statement loop{StatementKind::loop, parser.take().pos};
  parser.expect("(");
  Statement first = parse_simple_statement(parser);
  loop.value = parse_expression_until(parser, ";");
  loop.step = parse_expression_until(parser, ")");
  loop.body.push_back(parse_substatement(parser));
  loop.body.push_back(std::move(first));
  return loop;
}

Statement parse_do(Parser& parser) {
  Statement loop{StatementKind::do_while, parser.take().pos};
  loop.body.push_back(parse_substatement(parser));
  parser.expect("while");
  loop.value = parse_bracketed(parser);
  parser.expect(";");
  return loop;
}

Statement parse_label(Parser& parser) {
  const bool is_named = parser.at_name();
  const Name word = parser.take();
  Statement label{is_named ? StatementKind::label : StatementKind::case_label, word.pos, word.text};
  if (word.text == "case") label.value = std::make_unique<Node>(parse_conditional(parser));
  parser.function->has_labels |= is_named;
  parser.expect(":");
  return label;
}

Statement parse_jump(Parser& parser, StatementKind kind) {
  Statement jump{kind, parser.take().pos};
  if (kind == StatementKind::go_to) jump.label = parser.expect_name("a label").text;
  if (kind == StatementKind::return_from && !parser.at(";"))
    jump.value = std::make_unique<Node>(parser.at("{") ? parse_initialiser(parser)
                                                       : parse_expression(parser));
  parser.expect(";");
  return jump;
}

Statement parse_statement(Parser& parser) {
  const Parser::Nested nested(parser);
  if (SourcePos end; parser.at("{")) return parse_block(parser, end);
  if (parser.at("if")) return parse_headed(parser, StatementKind::if_else);
  if (parser.at("while")) return parse_headed(parser, StatementKind::loop);
  if (parser.at("switch")) return parse_headed(parser, StatementKind::switch_on);
  if (parser.at("atomic")) return parse_headed(parser, StatementKind::atomic);
  if (parser.at("for")) return parse_for(parser);
  if (parser.at("do")) return parse_do(parser);
  if (parser.at("goto")) return parse_jump(parser, StatementKind::go_to);
  if (parser.at("break")) return parse_jump(parser, StatementKind::break_out);
  if (parser.at("continue")) return parse_jump(parser, StatementKind::continue_loop);
  if (parser.at("return")) return parse_jump(parser, StatementKind::return_from);
  if (parser.at_any({"case", "default"}) || (parser.at_name() && parser.at(":", 1)))
    return parse_label(parser);
  if (parser.at("else"))
    fail(parser.peek().pos, "this 'else' has no 'if'; is a brace missing before it?");
  if (parser.at("typedef")) fail(parser.peek().pos, "a typedef belongs outside any function");
  if (parser.at_name() && parser.at("{", 1))
    parser.fail_expected("a statement", {"atomic", "else", "do"});
  if (at_function_header(parser))
    fail(parser.peek().pos,
         "a function cannot be declared inside '{}'; is a '}}' missing before it?",
         parser.function->signature.name.text);
  return parse_simple_statement(parser);
}

} // namespace

FunctionSyntax parse_function_body(Parser& parser, Signature signature) {
  FunctionSyntax function{std::move(signature)};
  parser.function = &function;
  function.body = parse_block(parser, function.end);
  parser.function = nullptr;
  return function;
}

} // namespace handoff::language
