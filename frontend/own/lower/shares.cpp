// In a share, + - * and / are exact. Any other part is an integer constant.
#include "frontend/own/lower/shares.h"

#include "frontend/own/lower/expressions.h"

namespace handoff::language {
namespace {

Share exact_operation(const Name& mark, Share left, Share right) {
  if (mark.text == "+") return left + right;
  if (mark.text == "-") return left - right;
  if (mark.text == "/") {
    if (right.is_zero()) fail(mark.pos, "division by zero");
    const Word sign = right.numerator() < 0 ? -1 : 1;
    right = Share(sign * right.denominator(), sign * right.numerator());
  }
  return {left.numerator() * right.numerator(), left.denominator() * right.denominator()};
}

Share lower_rational(Environment& environment, const Scope& scope, const Node& node) {
  const std::string_view mark = node.kind == Node::Kind::binary ? node.word.text : "";
  Share value;
  if (mark == "+" || mark == "-" || mark == "*" || mark == "/") {
    const Share left = lower_rational(environment, scope, node[0]);
    value = exact_operation(node.word, left, lower_rational(environment, scope, node[1]));
  } else {
    value = Share(lower_constant(environment, scope, node), 1);
  }
  if (value.denominator() > max_share_denominator || value.numerator() > max_share_denominator ||
      value.numerator() < -max_share_denominator)
    fail(node.pos, "the numbers in a share must stay within the limit of {}",
         max_share_denominator);
  return value;
}

} // namespace

Share lower_share(Environment& environment, const Scope& scope, const Node& node) {
  const Share share = lower_rational(environment, scope, node);
  if (share <= Share() || share > Share::whole())
    fail(node.pos, "a share must be above 0 and at most 1, and this is {}{}", share.text(),
         node.kind == Node::Kind::name ? "; a 'const' is a whole number" : "");
  return share;
}

} // namespace handoff::language
