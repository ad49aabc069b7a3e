// Parses the expressions of history files by precedence climbing.
#include "frontend/history_expression.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace handoff {
namespace {

/// Both bound the depth of recursion, here and in whatever walks the result.
constexpr int max_history_nesting = 100;
constexpr int max_history_operators = 1000;

struct HistoryOperator {
  /// How it differs from `op`. The operands of a logical one are first made 0 or 1.
  enum Form : std::uint8_t { plain = 0, swapped = 1, negated = 2, logical = 4 };

  std::string_view spelling;
  int precedence;
  Op op;
  int form = plain;
};

constexpr auto history_operators = std::to_array<HistoryOperator>({
    {"||", 1, Op::bit_or, HistoryOperator::logical},
    {"&&", 2, Op::bit_and, HistoryOperator::logical},
    {"|", 3, Op::bit_or},
    {"^", 4, Op::bit_xor},
    {"&", 5, Op::bit_and},
    {"==", 6, Op::equal},
    {"!=", 6, Op::equal, HistoryOperator::negated},
    {"<", 7, Op::less},
    {">", 7, Op::less, HistoryOperator::swapped},
    {"<=", 7, Op::less, HistoryOperator::swapped | HistoryOperator::negated},
    {">=", 7, Op::less, HistoryOperator::negated},
    {"<<", 8, Op::shl},
    {">>", 8, Op::ashr},
    {"+", 9, Op::add},
    {"-", 9, Op::sub},
    {"*", 10, Op::mul},
    {"/", 10, Op::div},
    {"%", 10, Op::rem},
});

Expr apply_history_operator(const HistoryOperator& how, Expr left, Expr right) {
  if (how.form & HistoryOperator::swapped) std::swap(left, right);
  if (how.form & HistoryOperator::logical) {
    left = Expr::logical_not(Expr::logical_not(std::move(left)));
    right = Expr::logical_not(Expr::logical_not(std::move(right)));
  }
  Expr result = normalised(how.op, std::move(left), std::move(right));
  return how.form & HistoryOperator::negated ? Expr::logical_not(std::move(result)) : result;
}

class HistoryExpressionParser {
public:
  HistoryExpressionParser(HistoryLexer& lexer, const NameResolver& resolve)
      : lexer_(lexer), resolve_(resolve) {}

  /// Takes operators that bind at least as tightly as `precedence`.
  Expr binary(int precedence, int nesting) {
    Expr left = unary(nesting);
    while (true) {
      const auto* how = std::ranges::find_if(history_operators, [&](const HistoryOperator& it) {
        return lexer_.peek().is(it.spelling);
      });
      if (how == history_operators.end() || how->precedence < precedence) return left;
      const std::size_t offset = lexer_.take().offset;
      if (++operators_ > max_history_operators)
        throw HistorySyntaxError(offset, fmt::format("an expression may have at most {} operators",
                                                     max_history_operators));
      Expr right = binary(how->precedence + 1, nesting);
      if ((how->op == Op::div || how->op == Op::rem) && right == Expr::constant(0))
        throw HistorySyntaxError(offset, "division by zero");
      left = apply_history_operator(*how, std::move(left), std::move(right));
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

/// Strips the constant addend from a normalised expression.
Word take_offset(Expr& expr) {
  if (expr.is_constant()) return std::exchange(expr.value, 0);
  if (!expr.is(Op::add) || !expr.operands[1].is_constant()) return 0;
  const Word offset = expr.operands[1].value;
  expr = Expr(std::move(expr.operands[0]));
  return offset;
}

Expr with_offset(Expr base, Word offset) {
  return Expr::binary(Op::add, std::move(base), Expr::constant(offset));
}

} // namespace

Expr parse_history_expression(HistoryLexer& lexer, const NameResolver& resolve) {
  return HistoryExpressionParser(lexer, resolve).binary(1, 0);
}

Expr normalised(Op op, Expr left, Expr right) {
  if (op != Op::add && op != Op::sub && op != Op::equal)
    return Expr::binary(op, std::move(left), std::move(right));
  const Word left_offset = take_offset(left);
  const Word right_offset = take_offset(right);
  const Word offset = apply(op, left_offset, right_offset);
  if (op != Op::add && left == right) return Expr::constant(offset);
  if (op == Op::equal)
    return Expr::binary(op, with_offset(std::move(left), left_offset),
                        with_offset(std::move(right), right_offset));
  if (op == Op::add && ExprOrder()(left, right)) std::swap(left, right);
  return with_offset(Expr::binary(op, std::move(left), std::move(right)), offset);
}

bool ExprOrder::operator()(const Expr& left, const Expr& right) const {
  const auto head = [](const Expr& expr) { return std::tie(expr.kind, expr.op, expr.value); };
  if (head(left) != head(right)) return head(left) < head(right);
  const auto [first, second] = std::ranges::mismatch(left.operands, right.operands);
  return first != left.operands.end() && (*this)(*first, *second);
}

} // namespace handoff
