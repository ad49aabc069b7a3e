// Expressions and assertions, by precedence climbing.
#include "frontend/own/syntax/limits.h"
#include "frontend/own/syntax/parser.h"
#include "models/ir/arithmetic.h"

namespace handoff::language {
namespace {

using NodeKind = Node::Kind;

constexpr int points_to_level = 3;

/// Higher binds tighter; zero is no binary operator.
int precedence(const Token& token) {
  if (token.kind != Token::Kind::punctuation) return 0;
  // The operators of assertions lie between `||` and the rest of C's.
  if (token.text == "&*&") return points_to_level - 1;
  if (token.text == "|->" || token.text == "..") return points_to_level;
  const int level = precedence_of(token.text);
  return level > 1 ? level - 1 + points_to_level : level;
}

void add_operand(Node& node, Node&& operand) {
  node.height = std::max(node.height, operand.height + 1);
  if (node.height > max_nesting)
    fail(node.word.pos, "this is nested deeper than the limit of {} levels", max_nesting);
  node.operands.push_back(std::move(operand));
}

/// A node that runs from `start` to the last token taken.
template <class... Operands>
Node make_node(const Parser& parser, NodeKind kind, Name word, Name start, Operands&&... operands) {
  Node node{kind, word, parser.text_from(start.text), start.pos};
  node.operands.reserve(sizeof...(operands));
  (add_operand(node, std::forward<Operands>(operands)), ...);
  return node;
}

Name start_of(const Node& node) { return {node.text, node.pos}; }

/// Makes `left` the first operand of a new node.
template <class... Operands>
void extend(const Parser& parser, Node& left, NodeKind kind, Name word, Operands&&... others) {
  const Name start = start_of(left);
  left = make_node(parser, kind, word, start, std::move(left), std::forward<Operands>(others)...);
}

Node with_type(Node node, TypeSyntax type) {
  for (const Node& length : type.lengths) node.height = std::max(node.height, length.height + 1);
  node.type = std::make_shared<TypeSyntax>(std::move(type));
  return node;
}

void note_change(const Parser& parser, const Node& target) {
  if (parser.function != nullptr && target.kind == NodeKind::name)
    parser.function->changed.insert(target.word.text);
}

/// At the '(' of something that is a type whatever its names mean.
bool at_bracketed_type(const Parser& parser) {
  if (!parser.at("(")) return false;
  if (at_certain_type(parser, 1)) return true;
  std::size_t next = 2;
  while (parser.at("*", next)) ++next;
  return parser.at_name(1) && (parser.at_atomic(next) ||
                               (next > 2 && parser.at_any({")", "[", "const", "volatile"}, next)));
}

bool at_cast(Parser& parser) {
  if (at_bracketed_type(parser)) return true;
  if (!parser.at("(") || !parser.at_name(1) || !parser.at(")", 2)) return false;
  const bool may_follow_value =
      parser.at_any({"-", "+", "*", "&", "++", "--", "{", "requires", "ensures", "threads", "calls",
                     "unroll", "depth", "on"},
                    3);
  if (!may_follow_value)
    return parser.at_name(3) || parser.peek(3).kind == Token::Kind::number ||
           parser.at_any({"(", "!", "~", "sizeof"}, 3);
  if (parser.is_type_name(parser.peek(1).text)) return true;
  // Only a type comes before an operand that follows `++`, or before braces.
  if (parser.at("{", 3) || (parser.at_any({"++", "--"}, 3) && parser.at_name(4))) return true;
  parser.file.assumed_values.insert(parser.peek(1).text);
  return false;
}

TypeSyntax parse_bracketed_type(Parser& parser) {
  parser.expect("(");
  TypeSyntax type = parse_type(parser);
  parser.expect(")");
  return type;
}

Node parse_call(Parser& parser) {
  const Name name = parser.take();
  if (parser.component != nullptr) parser.component->callees.insert(name.text);
  Node call = make_node(parser, NodeKind::call, name, name);
  parser.expect("(");
  if (!parser.at(")")) {
    do add_operand(call, parse_assignment(parser));
    while (parser.accept(","));
  }
  parser.expect(")");
  call.text = parser.text_from(name.text);
  return call;
}

Node parse_primary(Parser& parser) {
  if (parser.at_name() && parser.at("(", 1)) return parse_call(parser);
  if (parser.at("(")) {
    const Name open = parser.take();
    Node inner = parse_expression(parser);
    parser.expect(")");
    inner.text = parser.text_from(open.text);
    inner.pos = open.pos;
    return inner;
  }
  const Token& token = parser.peek();
  if (parser.at("return") && parser.function == nullptr)
    fail(token.pos, "in 'ensures', the value that is returned is 'result'");
  if (!parser.at_name() && token.kind != Token::Kind::number) parser.fail_expected("an expression");
  const NodeKind kind = parser.at_name() ? NodeKind::name : NodeKind::number;
  const Name word = parser.take();
  Node leaf = make_node(parser, kind, word, word);
  leaf.number = token.value;
  return leaf;
}

Node parse_postfix(Parser& parser) {
  Node node = parse_primary(parser);
  while (parser.at_any({"[", ".", "->", "++", "--"})) {
    const Name mark = parser.take();
    if (mark.text == "[") {
      Node index = parse_expression(parser);
      parser.expect("]");
      extend(parser, node, NodeKind::index, mark, std::move(index));
    } else if (mark.text == "." || mark.text == "->") {
      const Name field = parser.expect_name("the name of a field");
      if (parser.at("("))
        fail(field.pos, "a value has no methods; pass it to a function, as in '{}({}{})'",
             field.text, spelling(node.text), parser.at(")", 1) ? "" : ", ...");
      extend(parser, node, mark.text == "." ? NodeKind::dot : NodeKind::arrow, field);
    } else {
      note_change(parser, node);
      extend(parser, node, NodeKind::postfix, mark);
    }
  }
  return node;
}

Node parse_unary(Parser& parser);

Node parse_prefixed(Parser& parser, NodeKind kind) {
  const Parser::Nested nested(parser);
  const Name mark = parser.take();
  Node operand = parse_unary(parser);
  if (kind == NodeKind::prefix || mark.text == "&") note_change(parser, operand);
  return make_node(parser, kind, mark, mark, std::move(operand));
}

Node parse_cast(Parser& parser) {
  const Parser::Nested nested(parser);
  const Name open{parser.peek().text, parser.peek().pos};
  TypeSyntax type = parse_bracketed_type(parser);
  Node operand = parser.at("{") ? parse_initialiser(parser) : parse_unary(parser);
  return with_type(make_node(parser, NodeKind::cast, open, open, std::move(operand)),
                   std::move(type));
}

Node parse_size_of(Parser& parser) {
  const Parser::Nested nested(parser);
  const Name word = parser.take();
  if (at_bracketed_type(parser)) {
    TypeSyntax type = parse_bracketed_type(parser);
    return with_type(make_node(parser, NodeKind::size_of, word, word), std::move(type));
  }
  // In `sizeof(T) * n` there is no cast. Whether a lone name is a type is settled later.
  Node operand = parser.at("(") ? parse_postfix(parser) : parse_unary(parser);
  return make_node(parser, NodeKind::size_of, word, word, std::move(operand));
}

Node parse_new(Parser& parser) {
  const Name word = parser.take();
  TypeSyntax type = parse_type(parser);
  if (parser.at("("))
    fail(parser.peek().pos, "'new' takes no arguments; the block has any contents until written");
  return with_type(make_node(parser, NodeKind::allocate, word, word), std::move(type));
}

/// `delete` may be the name of a method. Then `delete(x)` is a call, which falls back on this.
bool at_delete(const Parser& parser) {
  return parser.at("delete") &&
         (parser.at_name(1) || parser.at_any({"*", "&"}, 1) ||
          (parser.at("(", 1) && parser.at_name(2) && parser.at("*", 3) && parser.at(")", 4)) ||
          (parser.at("(", 1) && at_certain_type(parser, 2)));
}

Node parse_unary(Parser& parser) {
  if (parser.at_any({"-", "+", "!", "~", "*", "&"})) return parse_prefixed(parser, NodeKind::unary);
  if (parser.at_any({"++", "--"})) return parse_prefixed(parser, NodeKind::prefix);
  if (parser.at("sizeof")) return parse_size_of(parser);
  if (parser.at("new") && (parser.at_name(1) || parser.at("struct", 1))) return parse_new(parser);
  if (parser.at("delete") && parser.at("[", 1) && parser.at("]", 2))
    fail(parser.peek().pos, "there is no 'delete[]'; put the array in a struct, and delete that");
  if (at_delete(parser)) return parse_prefixed(parser, NodeKind::release);
  return at_cast(parser) ? parse_cast(parser) : parse_postfix(parser);
}

Node parse_binary(Parser& parser, int loosest);

Node parse_cell_value(Parser& parser) {
  if (!parser.at_any({"_", "?"})) return parse_binary(parser, points_to_level + 1);
  const Name mark = parser.take();
  if (mark.text == "_") return make_node(parser, NodeKind::omitted, mark, mark);
  const Name name = parser.expect_name("a name for the value");
  return make_node(parser, NodeKind::binder, name, mark);
}

void parse_points_to(Parser& parser, Node& address) {
  if (parser.at("..")) {
    const Name dots = parser.take();
    Node last = parse_binary(parser, points_to_level + 1);
    extend(parser, address, NodeKind::range, dots, std::move(last));
  }
  const Name arrow = parser.expect("|->");
  std::optional<Node> share;
  if (parser.accept("[")) {
    share = parse_conditional(parser);
    parser.expect("]");
  }
  Node value = parse_cell_value(parser);
  extend(parser, address, NodeKind::points_to, arrow, std::move(value));
  if (share) add_operand(address, std::move(*share));
}

Node parse_binary(Parser& parser, int loosest) {
  Node left = parse_unary(parser);
  for (int level = 0; (level = precedence(parser.peek())) >= loosest;) {
    const Parser::Nested nested(parser);
    if (level == points_to_level) {
      parse_points_to(parser, left);
      continue;
    }
    const Name mark = parser.take();
    Node right = parse_binary(parser, level + 1);
    const NodeKind kind = mark.text == "&*&" ? NodeKind::star : NodeKind::binary;
    if (kind == NodeKind::star && left.kind == NodeKind::star) {
      add_operand(left, std::move(right));
      left.text = parser.text_from(left.text);
    } else {
      extend(parser, left, kind, mark, std::move(right));
    }
  }
  return left;
}

Node parse_designated(Parser& parser) {
  if (!parser.at_any({".", "["})) return parse_initialiser(parser);
  const Name mark = parser.take();
  if (mark.text == ".") {
    const Name field = parser.expect_name("the name of a field");
    parser.expect("=");
    Node value = parse_initialiser(parser);
    return make_node(parser, NodeKind::field_designator, field, mark, std::move(value));
  }
  Node index = parse_conditional(parser);
  parser.expect("]");
  parser.expect("=");
  Node value = parse_initialiser(parser);
  return make_node(parser, NodeKind::index_designator, mark, mark, std::move(index),
                   std::move(value));
}

} // namespace

Node parse_conditional(Parser& parser) {
  const Parser::Nested nested(parser);
  Node node = parse_binary(parser, 1);
  if (!parser.at("?")) return node;
  const Name mark = parser.take();
  Node then = parse_expression(parser);
  parser.expect(":");
  Node otherwise = parse_conditional(parser);
  extend(parser, node, NodeKind::conditional, mark, std::move(then), std::move(otherwise));
  return node;
}

Node parse_assignment(Parser& parser) {
  Node node = parse_conditional(parser);
  if (!parser.at_any({"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="}))
    return node;
  const Parser::Nested nested(parser);
  const Name mark = parser.take();
  Node value = mark.text == "=" ? parse_initialiser(parser) : parse_assignment(parser);
  note_change(parser, node);
  extend(parser, node, NodeKind::assignment, mark, std::move(value));
  return node;
}

Node parse_expression(Parser& parser) {
  Node node = parse_assignment(parser);
  while (parser.at(",")) {
    const Name mark = parser.take();
    Node right = parse_assignment(parser);
    extend(parser, node, NodeKind::comma, mark, std::move(right));
  }
  return node;
}

Node parse_initialiser(Parser& parser) {
  if (!parser.at("{")) return parse_assignment(parser);
  const Parser::Nested nested(parser);
  const Name open = parser.take();
  Node braces = make_node(parser, NodeKind::braces, open, open);
  while (!parser.accept_close(open)) {
    add_operand(braces, parse_designated(parser));
    if (!parser.at("}")) parser.expect(",");
  }
  braces.text = parser.text_from(open.text);
  return braces;
}

} // namespace handoff::language
