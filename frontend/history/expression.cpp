// Parses the expressions of history files by precedence climbing.
#include "frontend/history/expression.h"

#include "models/ir/arithmetic.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace handoff {
namespace {

/// Both bound the depth of recursion, here and in whatever walks the result.
constexpr int max_history_nesting = 100;
constexpr int max_history_operators = 1000;

Expr apply_history_operator(std::string_view mark, Expr left, Expr right) {
  if (mark == "||") return either(std::move(left), std::move(right));
  if (mark == "&&") return both(std::move(left), std::move(right));
  if (mark == "+" || mark == "-")
    return normalised(mark == "+" ? Op::add : Op::sub, std::move(left), std::move(right));
  if (mark != "==" && mark != "!=") return word_operation(mark, std::move(left), std::move(right));
  Expr equation = normalised(Op::equal, std::move(left), std::move(right));
  return mark == "==" ? equation : negation(std::move(equation));
}

class HistoryExpressionParser {
public:
  HistoryExpressionParser(HistoryLexer& lexer, const NameResolver& resolve)
      : lexer_(lexer), resolve_(resolve) {}

  /// Takes operators that bind at least as tightly as `precedence`.
  Expr binary(int precedence, int nesting) {
    Expr left = unary(nesting);
    while (true) {
      const int level = precedence_of(lexer_.peek().text);
      if (level < precedence) return left;
      const auto [kind, mark, offset, value] = lexer_.take();
      if (++operators_ > max_history_operators)
        throw HistorySyntaxError(offset, fmt::format("an expression may have at most {} operators",
                                                     max_history_operators));
      Expr right = binary(level + 1, nesting);
      if ((mark == "/" || mark == "%") && right == Expr::constant(0))
        throw HistorySyntaxError(offset, "division by zero");
      left = apply_history_operator(mark, std::move(left), std::move(right));
    }
  }

private:
  using Kind = HistoryLexer::Token::Kind;

  Expr unary(int nesting) {
    if (lexer_.peek().kind == Kind::number) return Expr::constant(lexer_.take().value);
    if (lexer_.peek().kind == Kind::name) return name(false);
    if (nesting == max_history_nesting)
      throw HistorySyntaxError(lexer_.peek().offset,
                               fmt::format("an expression may nest at most {} deep", nesting));
    if (lexer_.accept("&")) return name(true);
    if (lexer_.accept("+")) return unary(nesting + 1);
    if (lexer_.accept("-")) return Expr::binary(Op::sub, Expr::constant(0), unary(nesting + 1));
    if (lexer_.accept("!")) return Expr::logical_not(unary(nesting + 1));
    if (lexer_.accept("~"))
      return Expr::binary(Op::bit_xor, unary(nesting + 1), Expr::constant(-1));
    if (!lexer_.accept("(")) lexer_.expected("a number or a name");
    Expr inner = binary(1, nesting + 1);
    lexer_.expect(")");
    return inner;
  }

  Expr name(bool is_address) {
    if (lexer_.peek().kind != Kind::name) lexer_.expected("the name of a memory region");
    const HistoryLexer::Token token = lexer_.take();
    if (token.text == "_")
      throw HistorySyntaxError(token.offset,
                               "'_' is allowed only as the value of a whole cell of the footprint; "
                               "write a number, or a name for any value");
    if (!is_address && (token.text == "NULL" || token.text == "false")) return Expr::constant(0);
    if (!is_address && token.text == "true") return Expr::constant(1);
    return resolve_(token, is_address);
  }

  HistoryLexer& lexer_;
  const NameResolver& resolve_;
  int operators_ = 0;
};

} // namespace

Expr parse_history_expression(HistoryLexer& lexer, const NameResolver& resolve) {
  return HistoryExpressionParser(lexer, resolve).binary(1, 0);
}

Expr normalised(Op op, Expr left, Expr right) {
  if (op != Op::add && op != Op::sub && op != Op::equal)
    return Expr::binary(op, std::move(left), std::move(right));
  if (op != Op::add)
    if (const auto distance = constant_distance(right, left))
      return Expr::constant(op == Op::sub ? *distance : *distance == 0);
  if (op == Op::equal) return Expr::binary(op, std::move(left), std::move(right));
  if (op == Op::add && ExprOrder()(split_offset(left).base, split_offset(right).base))
    std::swap(left, right);
  return word_operation(op == Op::add ? "+" : "-", std::move(left), std::move(right));
}

bool ExprOrder::operator()(const Expr& left, const Expr& right) const {
  const auto head = [](const Expr& expr) { return std::tie(expr.kind, expr.op, expr.value); };
  if (head(left) != head(right)) return head(left) < head(right);
  const auto [first, second] = std::ranges::mismatch(left.operands, right.operands);
  return first != left.operands.end() && (*this)(*first, *second);
}

} // namespace handoff
