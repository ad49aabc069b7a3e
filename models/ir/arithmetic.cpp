// Every fold here is an identity of arithmetic modulo 2^64.
#include "models/ir/arithmetic.h"

#include <cassert>

namespace handoff {
namespace {

Expr combine_offsets(Op op, Expr left, Expr right) {
  auto [left_base, left_offset] = split_offset(std::move(left));
  auto [right_base, right_offset] = split_offset(std::move(right));
  Expr base = op == Op::add && left_base.is_constant()
                  ? std::move(right_base)
                  : Expr::binary(op, std::move(left_base), std::move(right_base));
  return Expr::binary(Op::add, std::move(base),
                      Expr::constant(apply(op, left_offset, right_offset)));
}

bool is_zero_or_one(const Expr& expr) {
  if (expr.kind == Expr::Kind::select)
    return is_zero_or_one(expr.operands[1]) && is_zero_or_one(expr.operands[2]);
  return expr == Expr::constant(0) || expr == Expr::constant(1) || expr.is(Op::equal) ||
         expr.is(Op::less);
}

Expr equality(Expr left, Expr right) {
  if (right == Expr::constant(0)) return negation(std::move(left));
  return Expr::binary(Op::equal, std::move(left), std::move(right));
}

} // namespace

Displaced split_offset(Expr expr) {
  if (expr.is_constant()) return {Expr::constant(0), expr.value};
  if (expr.is(Op::add) && expr.operands[1].is_constant())
    return {std::move(expr.operands[0]), expr.operands[1].value};
  return {std::move(expr), 0};
}

int precedence_of(std::string_view mark) {
  constexpr std::pair<std::string_view, int> levels[] = {
      {"||", 1}, {"&&", 2}, {"|", 3}, {"^", 4},  {"&", 5},  {"==", 6},
      {"!=", 6}, {"<", 7},  {">", 7}, {"<=", 7}, {">=", 7}, {"<<", 8},
      {">>", 8}, {"+", 9},  {"-", 9}, {"*", 10}, {"/", 10}, {"%", 10}};
  for (const auto& [known, level] : levels)
    if (!mark.empty() && known[0] == mark[0] && known == mark) return level;
  return 0;
}

Expr word_operation(std::string_view mark, Expr left, Expr right) {
  if (mark == "+") return sum(std::move(left), std::move(right));
  if (mark == "-") return combine_offsets(Op::sub, std::move(left), std::move(right));
  if (mark == "==") return equality(std::move(left), std::move(right));
  if (mark == "!=") return negation(equality(std::move(left), std::move(right)));
  if (mark == ">" || mark == "<=") std::swap(left, right);
  if (mark == "<=" || mark == ">=")
    return negation(Expr::binary(Op::less, std::move(left), std::move(right)));
  constexpr std::pair<std::string_view, Op> direct[] = {
      {"<", Op::less},    {">", Op::less},   {"*", Op::mul},     {"/", Op::div}, {"%", Op::rem},
      {"&", Op::bit_and}, {"|", Op::bit_or}, {"^", Op::bit_xor}, {"<<", Op::shl}};
  for (const auto& [known, op] : direct)
    if (known == mark) return Expr::binary(op, std::move(left), std::move(right));
  assert(mark == ">>");
  return Expr::binary(Op::ashr, std::move(left), std::move(right));
}

Expr sum(Expr left, Expr right) {
  return combine_offsets(Op::add, std::move(left), std::move(right));
}

Expr scaled(Expr expr, Word factor) {
  if (factor == 1) return expr;
  auto [base, offset] = split_offset(std::move(expr));
  return sum(Expr::binary(Op::mul, std::move(base), Expr::constant(factor)),
             Expr::constant(apply(Op::mul, offset, factor)));
}

std::optional<Word> constant_distance(const Expr& from, const Expr& to) {
  const Displaced first = split_offset(from);
  const Displaced second = split_offset(to);
  if (first.base != second.base) return std::nullopt;
  return apply(Op::sub, second.offset, first.offset);
}

bool is_negation(const Expr& expr) {
  return expr.is(Op::equal) && expr.operands[1] == Expr::constant(0);
}

Expr negation(Expr expr) {
  if (is_negation(expr) && is_zero_or_one(expr.operands[0])) return std::move(expr.operands[0]);
  return Expr::logical_not(std::move(expr));
}

Expr truth(Expr expr) {
  if (is_zero_or_one(expr)) return expr;
  return negation(negation(std::move(expr)));
}

Expr as_test(Expr expr) {
  if (!is_negation(expr) || !is_negation(expr.operands[0])) return expr;
  return as_test(std::move(expr.operands[0].operands[0]));
}

Expr both(Expr left, Expr right) {
  return Expr::select(as_test(std::move(left)), truth(std::move(right)), Expr::constant(0));
}

Expr either(Expr left, Expr right) {
  return Expr::select(as_test(std::move(left)), Expr::constant(1), truth(std::move(right)));
}

Word node_count(const Expr& expr) {
  Word count = 0;
  for_each_node(expr, [&](const Expr&) { ++count; });
  return count;
}

} // namespace handoff
