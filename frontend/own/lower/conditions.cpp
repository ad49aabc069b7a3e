// Short-circuit evaluation: lower it with Branches, and take them back if they guard nothing.
#include "frontend/own/lower/conditions.h"

#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/lower/primitives.h"
#include "models/ir/arithmetic.h"

namespace handoff::language {
namespace {

Condition lower_condition(Context& context, const Node& node);

Condition negated(Condition condition) {
  return {std::move(condition.if_false), std::move(condition.if_true),
          negation(std::move(condition.rest))};
}

Exits settle(CodeBuilder& code, Condition condition, SourcePos pos) {
  append(condition.if_false, code.branch(std::move(condition.rest), pos));
  code.join(std::move(condition.if_true));
  return std::move(condition.if_false);
}

/// It copies the condition, which a long chain of `&&` does at each link, so the copy is counted.
Exits tentative_branch(Context& context, const Expr& condition, SourcePos pos) {
  context.environment.expansion.spend(node_count(condition) / 2, pos);
  return context.code.branch(condition, pos);
}

Condition lower_short_circuit(Context& context, const Node& node) {
  CodeBuilder& code = context.code;
  // By De Morgan's law, `||` is `&&` between negations.
  const bool is_or = node.word.text == "||";
  const auto flip = [&](Condition part) {
    return is_or ? negated(std::move(part)) : std::move(part);
  };
  Condition left = flip(lower_condition(context, node[0]));
  const CodeBuilder::Checkpoint start = code.checkpoint(node.pos);
  const bool has_one_way_in = left.if_true.empty();
  Exits skipped = tentative_branch(context, left.rest, node[0].pos);
  code.join(std::move(left.if_true));
  Condition right = flip(lower_condition(context, node[1]));
  if (has_one_way_in && code.rewind(start)) {
    if (!is_or)
      return {{}, std::move(left.if_false), both(std::move(left.rest), std::move(right.rest))};
    return {std::move(left.if_false),
            {},
            either(negation(std::move(left.rest)), negation(std::move(right.rest)))};
  }
  append(right.if_false, std::move(skipped));
  append(right.if_false, std::move(left.if_false));
  return flip(std::move(right));
}

Condition lower_condition(Context& context, const Node& node) {
  const Expansion::Step step(context.environment.expansion, node.pos);
  if (is_logical(node)) return lower_short_circuit(context, node);
  if (node.is(Node::Kind::unary, "!")) return negated(lower_condition(context, node[0]));
  if (is_compare_and_swap(context, node))
    return {{}, lower_compare_and_swap(context, node).failed, Expr::constant(1)};
  if (calls_built_in(context, node, "nondet"))
    return {.rest = lower_nondet(context, node, Domain::boolean)};
  Value value = lower_value(context, node);
  if (value.type->kind == Type::Kind::pointer && value.home.kind == Home::Kind::locals)
    return {.rest = Expr::constant(1)};
  return {.rest = to_word(std::move(value), node)};
}

bool is_decided_at_once(const Condition& condition) {
  return condition.if_true.empty() && condition.if_false.empty();
}

const Type* common_type(const Value& then, const Value& otherwise, const Node& node) {
  const Type& first = *then.type;
  const Type& second = *otherwise.type;
  if (first.kind == Type::Kind::collection || second.kind == Type::Kind::collection)
    fail(node.word.pos, "'?:' cannot choose between collections; use 'if'");
  if (&first != &second && (!first.is_word() || !second.is_word()))
    fail(node.word.pos, "the sides of '?:' have the types '{}' and '{}'", describe(first),
         describe(second));
  const bool first_tells_more =
      second.kind != Type::Kind::pointer
          ? first.kind == Type::Kind::pointer
          : first.kind == Type::Kind::pointer && first.element->kind != Type::Kind::nothing;
  return first_tells_more ? &first : &second;
}

} // namespace

bool is_logical(const Node& node) {
  return node.is(Node::Kind::binary, "&&") || node.is(Node::Kind::binary, "||");
}

Exits lower_test(Context& context, const Node& node) {
  const CodeBuilder::Temporaries temporaries(context.code);
  return settle(context.code, lower_condition(context, node), node.pos);
}

Value lower_truth(Context& context, const Node& node) {
  CodeBuilder& code = context.code;
  Condition condition = lower_condition(context, node);
  if (is_decided_at_once(condition))
    return {context.types.number(), truth(std::move(condition.rest))};
  const LocalId result = code.temporary();
  code.assign(result, truth(std::move(condition.rest)), node.pos);
  for (const bool outcome : {true, false}) {
    Exits done = code.take();
    code.join(std::move(outcome ? condition.if_true : condition.if_false));
    code.assign(result, Expr::constant(outcome), node.pos);
    code.join(std::move(done));
  }
  return {context.types.number(), Expr::local(result)};
}

Value lower_choice(Context& context, const Node& node) {
  CodeBuilder& code = context.code;
  Condition condition = lower_condition(context, node[0]);
  const bool is_simple = is_decided_at_once(condition);
  const CodeBuilder::Checkpoint start = code.checkpoint(node.pos);
  append(condition.if_false, tentative_branch(context, condition.rest, node.pos));
  code.join(std::move(condition.if_true));
  Value then = lower_value(context, node[1]);
  Exits after_then = code.take();
  code.join(std::move(condition.if_false));
  Value otherwise = lower_value(context, node[2]);

  const Type* type = common_type(then, otherwise, node);
  if (type->is_word() && is_simple && code.rewind(start))
    return {type,
            Expr::select(as_test(std::move(condition.rest)), to_word(std::move(then), node[1]),
                         to_word(std::move(otherwise), node[2]))};
  if (type->kind == Type::Kind::nothing) {
    code.join(std::move(after_then));
    return {type};
  }
  const Place result = add_temporary(context, type, node.pos);
  store(context, result, std::move(otherwise), node[2], node[2]);
  Exits after_otherwise = code.take();
  code.join(std::move(after_then));
  store(context, result, std::move(then), node[1], node[1]);
  code.join(std::move(after_otherwise));
  return read(context, result, node);
}

} // namespace handoff::language
