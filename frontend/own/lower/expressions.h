// Expressions. Lowering one emits its effects, left to right, and gives what is left to compute.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

Value lower_value(Context& context, const Node& node);
Expr lower_word(Context& context, const Node& node);
/// Each value is as it was when its turn came.
std::vector<Value> lower_values(Context& context, const std::vector<Node>& nodes,
                                std::size_t first = 0);
std::vector<Expr> lower_words(Context& context, const std::vector<Node>& nodes,
                              std::size_t first = 0);
/// For an expression whose value is not used.
void lower_effect(Context& context, const Node& node);

/// What `lower` gives, with nothing that it emits reachable.
template <class Lower>
auto without_effects(Context& context, const Lower& lower) {
  Exits reachable = context.code.take();
  auto result = lower();
  context.code.join(std::move(reachable));
  return result;
}

/// The value, which `node` gave, as a word that can be stored and compared.
Expr to_word(Value value, const Node& node);
/// `left mark right`, with pointer arithmetic and the test for division by zero.
Value combine(Context& context, const Name& mark, Value left, Value right, const Node& left_node,
              const Node& right_node);

/// An expression that must emit nothing: one of an assertion or a constant.
Value lower_pure(Environment& environment, const Scope& scope, const Node& node);
Word lower_constant(Environment& environment, const Scope& scope, const Node& node);

} // namespace handoff::language
