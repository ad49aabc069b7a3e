// Operators, assignments, casts and sizeof.
#include "frontend/own/lower/expressions.h"

#include "frontend/own/lower/accesses.h"
#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/collections.h"
#include "frontend/own/lower/conditions.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/lower/primitives.h"
#include "frontend/own/syntax/lexer.h"
#include "models/ir/arithmetic.h"

namespace handoff::language {
namespace {

bool is_pointer(const Value& value) { return value.type->kind == Type::Kind::pointer; }
bool is_local_pointer(const Value& value) {
  return is_pointer(value) && value.home.kind != Home::Kind::memory;
}

Word stride_of(const Value& pointer, SourcePos pos) {
  const Type& element = *pointer.type->element;
  return element.kind == Type::Kind::nothing ? 1 : std::max<Word>(layout_of(element, pos).size, 1);
}

void check_divisor(Context& context, const Expr& divisor, SourcePos pos) {
  if (context.code.is_pure) {
    if (divisor == Expr::constant(0) && context.code.is_reachable()) fail(pos, "division by zero");
  } else if (!divisor.is_constant() || divisor.value == 0) {
    context.environment.expansion.spend(node_count(divisor), pos);
    context.code.emit(command::Assert{divisor, "division by zero"}, pos);
  }
}

Value lower_number(const Context& context, const Node& node) {
  if (shared_window.contains(node.number) || private_window.contains(node.number))
    fail(node.pos, "this number is among the addresses that are kept for globals and regions");
  return {context.types.number(), Expr::constant(node.number)};
}

Value lower_binary(Context& context, const Node& node) {
  Value left = lower_value(context, node[0]);
  CodeBuilder::Held held = context.code.hold(std::move(left.expr), node.pos);
  Value right = lower_value(context, node[1]);
  left.expr = context.code.release(std::move(held));
  return combine(context, node.word, std::move(left), std::move(right), node[0], node[1]);
}

Value lower_unary(Context& context, const Node& node) {
  const std::string_view mark = node.word.text;

  if (mark == "!") return lower_truth(context, node);
  if (mark == "&") {
    Place place = lower_place(context, node[0]);
    return {context.types.pointer_to(place.type), std::move(place.address), place.home};
  }
  Expr operand = lower_word(context, node[0]);
  if (mark == "-") operand = word_operation("-", Expr::constant(0), std::move(operand));
  if (mark == "~") operand = word_operation("^", std::move(operand), Expr::constant(-1));
  return {context.types.number(), std::move(operand)};
}

/// The operator of `x += e` or `++x`.
Name mark_of_update(const Node& node) {
  return {node.word.text.substr(0, node.word.text.size() - 1), node.word.pos};
}

/// As in C, `x += e`, `++x` and `x++` on an `_Atomic` cell are one step.
Value lower_atomic_update(Context& context, Place place, const Node& node) {
  CodeBuilder::Held address = context.code.hold(std::move(place.address), node.pos);
  const Value operand = node.kind == Node::Kind::assignment
                            ? lower_value(context, node[1])
                            : Value{context.types.number(), Expr::constant(1)};
  const Cell cell{context.code.release(std::move(address)), place.type, spelling(node[0].text)};
  Expr updated;
  Expr old = update_cell(context, cell, ordering_for(*place.type), node, [&](const Expr& before) {
    return updated = combine(context, mark_of_update(node), {place.type, before}, operand, node[0],
                             node.operands.back())
                         .expr;
  });
  return {place.type, node.kind == Node::Kind::postfix ? std::move(old) : std::move(updated)};
}

/// `x += e`, `++x` and `x++`: a read and then a write, which are two steps.
Value lower_update(Context& context, const Node& node) {
  Place place = lower_place(context, node[0]);
  if (!place.type->is_word())
    fail(node.word.pos, "'{}' needs a number or a pointer, not '{}'", node.word.text,
         describe(*place.type));
  if (place.type->updates_at_once && place.home.kind == Home::Kind::memory)
    return lower_atomic_update(context, std::move(place), node);
  CodeBuilder& code = context.code;
  if (node_count(place.address) > 3) place.address = code.simple(place.address, node.pos);
  Value old = read(context, place, node[0]);
  Value yielded = old;
  Value operand{context.types.number(), Expr::constant(1)};
  if (node.kind == Node::Kind::assignment) {
    CodeBuilder::Held address = code.hold(std::move(place.address), node.pos);
    CodeBuilder::Held before = code.hold(std::move(old.expr), node.pos);
    operand = lower_value(context, node[1]);
    place.address = code.release(std::move(address));
    old.expr = code.release(std::move(before));
  } else if (node.kind == Node::Kind::postfix && place.home.kind == Home::Kind::locals) {
    const LocalId copy = code.temporary();
    code.assign(copy, old.expr, node.pos);
    yielded.expr = Expr::local(copy);
  }
  Value updated = combine(context, mark_of_update(node), std::move(old), std::move(operand),
                          node[0], node.operands.back());
  Value stored = store(context, place, std::move(updated), node, node[0]);
  return node.kind == Node::Kind::postfix ? std::move(yielded) : std::move(stored);
}

Value lower_cast(Context& context, const Node& node) {
  const Type* type = resolve_type(context.environment, *context.scope, *node.type);
  if (node[0].kind == Node::Kind::braces) {
    const Place object = add_local(context, "", type, node.pos);
    initialise(context, object, node[0], node, !context.may_repeat);
    return read(context, object, node);
  }
  if (type->kind == Type::Kind::nothing) {
    lower_effect(context, node[0]);
    return {type};
  }
  if (!type->is_word()) fail(node.pos, "nothing can be cast to '{}'", describe(*type));
  Value value = lower_value(context, node[0]);
  if (is_local_pointer(value) && value.home.kind == Home::Kind::locals &&
      type->kind == Type::Kind::pointer)
    return {type, std::move(value.expr), value.home};
  return {type, to_word(std::move(value), node[0])};
}

const Type* type_without_effects(Context& context, const Node& node) {
  if (node.kind == Node::Kind::name && context.scope->values.find(node.word.text) == nullptr &&
      context.scope->types.find(node.word.text) != nullptr)
    return resolve_type_name(*context.scope, node.word);
  return without_effects(context, [&] {
    return is_place(context, node) ? lower_place(context, node).type
                                   : lower_value(context, node).type;
  });
}

Value lower_size_of(Context& context, const Node& node) {
  const Type* type = node.type ? resolve_type(context.environment, *context.scope, *node.type)
                               : type_without_effects(context, node[0]);
  if (base_element(*type).kind == Type::Kind::collection)
    fail(node.pos, "a collection is not in memory; size() counts its elements");
  return {context.types.number(), Expr::constant(layout_of(*type, node.pos).size)};
}

} // namespace

Value lower_value(Context& context, const Node& node) {
  const Expansion::Step step(context.environment.expansion, node.pos);
  if (is_place(context, node)) return read(context, lower_place(context, node), node);
  switch (node.kind) {
  case Node::Kind::number: return lower_number(context, node);
  case Node::Kind::name: return meaning_of(*context.scope, node.word).value;
  case Node::Kind::unary: return lower_unary(context, node);
  case Node::Kind::prefix:
  case Node::Kind::postfix: return lower_update(context, node);
  case Node::Kind::binary:
    return is_logical(node) ? lower_truth(context, node) : lower_binary(context, node);
  case Node::Kind::comma: lower_effect(context, node[0]); return lower_value(context, node[1]);
  case Node::Kind::assignment:
    if (node.word.text != "=") return lower_update(context, node);
    return assign(context, lower_place(context, node[0]), node[1], node[0]);
  case Node::Kind::conditional: return lower_choice(context, node);
  case Node::Kind::call: return lower_call(context, node);
  case Node::Kind::cast: return lower_cast(context, node);
  case Node::Kind::size_of: return lower_size_of(context, node);
  case Node::Kind::allocate: return lower_new(context, node);
  case Node::Kind::release: return lower_delete(context, node);
  case Node::Kind::braces: fail(node.pos, "braces give the value of a struct, array or collection");
  default:
    fail(node.word.pos, "'{}' makes an assertion, and a value is needed here{}", node.word.text,
         context.unit == nullptr ? "; join assertions with '&*&', '||' or '?:'" : "");
  }
}

Expr lower_word(Context& context, const Node& node) {
  return to_word(lower_value(context, node), node);
}

std::vector<Value> lower_values(Context& context, const std::vector<Node>& nodes,
                                std::size_t first) {
  std::vector<Value> values;
  std::vector<CodeBuilder::Held> held;
  for (std::size_t i = first; i < nodes.size(); ++i) {
    Value value = lower_value(context, nodes[i]);
    if (value.type->kind == Type::Kind::record) value = copy_of(context, value, nodes[i]);
    held.push_back(context.code.hold(std::move(value.expr), nodes[i].pos));
    values.push_back(std::move(value));
  }
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i].expr = context.code.release(std::move(held[i]));
  return values;
}

std::vector<Expr> lower_words(Context& context, const std::vector<Node>& nodes, std::size_t first) {
  std::vector<Expr> words;
  for (Value& value : lower_values(context, nodes, first))
    words.push_back(to_word(std::move(value), nodes[first + words.size()]));
  return words;
}

void lower_effect(Context& context, const Node& node) {
  const Expansion::Step step(context.environment.expansion, node.pos);
  if (node.kind == Node::Kind::comma) {
    for (const Node& operand : node.operands) lower_effect(context, operand);
  } else if (is_logical(node) || is_compare_and_swap(context, node)) {
    context.code.join(lower_test(context, node));
  } else if (!lower_drop_in_place(context, node)) {
    lower_value(context, node);
  }
}

Expr to_word(Value value, const Node& node) {
  if (value.type->kind == Type::Kind::nothing)
    fail(node.pos, "'{}' has no value", spelling(node.text));
  if (value.home.kind == Home::Kind::collections)
    fail(node.pos, "expected a number or a pointer, not a collection");
  if (!value.type->is_word())
    fail(node.pos, "expected a number or a pointer, not '{}'", describe(*value.type));
  if (value.home.kind == Home::Kind::locals)
    fail(node.pos, "a local is not a cell, so its address can only be followed or passed to a "
                   "helper; use 'new' or a global for an object that others can reach");
  return std::move(value.expr);
}

Value combine(Context& context, const Name& mark, Value left, Value right, const Node& left_node,
              const Node& right_node) {
  const bool is_additive = mark.text == "+" || mark.text == "-";
  if (mark.text == "+" && is_pointer(right) && !is_pointer(left))
    return combine(context, mark, std::move(right), std::move(left), right_node, left_node);
  if (is_additive && is_pointer(left) && !is_pointer(right)) {
    Expr distance = scaled(to_word(std::move(right), right_node), stride_of(left, mark.pos));
    left.expr = word_operation(mark.text, std::move(left.expr), std::move(distance));
    return left;
  }
  const Type* number = context.types.number();
  if ((mark.text == "==" || mark.text == "!=") && is_local_pointer(left) &&
      right.home.kind == Home::Kind::memory && to_word(right, right_node) == Expr::constant(0))
    return {number, Expr::constant(mark.text == "!=")};

  const Word stride = mark.text == "-" && is_pointer(left) ? stride_of(left, mark.pos) : 1;
  Expr first = to_word(std::move(left), left_node);
  Expr second = to_word(std::move(right), right_node);
  if (mark.text == "/" || mark.text == "%") check_divisor(context, second, mark.pos);
  Expr result = word_operation(mark.text, std::move(first), std::move(second));
  if (stride != 1) result = word_operation("/", std::move(result), Expr::constant(stride));
  return {number, std::move(result)};
}

Value lower_pure(Environment& environment, const Scope& scope, const Node& node) {
  Context context(environment, scope, node.pos);
  context.code.is_pure = true;
  Value value = lower_value(context, node);
  const Type* type = value.type;
  return {type, to_word(std::move(value), node)};
}

Word lower_constant(Environment& environment, const Scope& scope, const Node& node) {
  if (node.kind == Node::Kind::name && meaning_of(scope, node.word).is_variable)
    fail(node.pos, "'{}' is not a constant", spelling(node.text));
  const Expr value = lower_pure(environment, scope, node).expr;
  if (!value.is_constant()) fail(node.pos, "'{}' is not a constant", spelling(node.text));
  return value.value;
}

} // namespace handoff::language
