// A read-modify-write is an atomic block that begins by loading the whole of each cell.
#include "frontend/own/lower/primitives.h"

#include "frontend/own/lower/accesses.h"
#include "frontend/own/lower/atomics.h"
#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/conditions.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/syntax/lexer.h"
#include "models/ir/arithmetic.h"

namespace handoff::language {
namespace {

/// Evaluates the arguments. The first is the address of the cell, and the others are returned.
std::vector<Expr> lower_operands(Context& context, const Node& call, Cell& cell,
                                 const Type** pointee = nullptr) {
  std::vector<Value> values = lower_values(context, call.operands);
  doubt_missing_address(context, call, values);
  const Type& pointer = *values[0].type;
  if (pointee != nullptr && pointer.kind == Type::Kind::pointer) *pointee = pointer.element;
  cell = cell_at(context, std::move(values[0]), call[0]);
  std::vector<Expr> words;
  for (std::size_t i = 1; i < values.size(); ++i)
    words.push_back(to_word(std::move(values[i]), call[i]));
  return words;
}

void begin_primitive(Context& context, const Node& call) {
  context.code.emit(command::BeginAtomic{}, call.pos, spelling(call.text));
}

Value end_primitive(Context& context, const Node& call) {
  context.code.emit(command::EndAtomic{}, call.pos);
  return {context.types.nothing()};
}

/// The cell after `first`, which points to a `pointee`, and names for both.
Cell second_cell(Context& context, Cell& first, const Type* pointee, SourcePos pos) {

  Word distance = 1;
  std::string text = "the cell after " + first.text;
  if (pointee != nullptr && pointee->layout.get() != nullptr) {
    const Shape& shape = context.types.shape_of(*pointee, pos);
    const bool has_two = shape.offsets.size() > 1;
    distance = has_two ? shape.offsets[1] : layout_of(*pointee, pos).size;
    if (has_two) {
      text = cell_text(first.text, shape.names[1]);
      first.text = cell_text(first.text, shape.names[0]);
    }
  }
  return {sum(first.address, Expr::constant(distance)), first.type, text};
}

Value lower_swap_value(Context& context, const Node& call) {
  CompareAndSwap swap = lower_compare_and_swap(context, call);
  context.code.join(std::move(swap.failed));
  return {context.types.number(), context.code.simple(std::move(swap.succeeded), call.pos)};
}

Value lower_exchange(Context& context, const Node& call) {
  Cell cell;
  Expr operand = std::move(lower_operands(context, call, cell)[0]);
  return {cell.type, update_cell(context, cell, implied_seq_cst, call, [&](const Expr& old) {
            return call.word.text == "fetch_add" ? sum(old, operand) : operand;
          })};
}

/// `lock(l)` names the cell itself, and `lock(&l)` or `lock(p)` points to it.
Cell lock_cell(Context& context, const Node& node) {
  if (!is_place(context, node)) return cell_at(context, lower_value(context, node), node);
  Place place = lower_place(context, node);
  if (place.type->kind == Type::Kind::pointer) {
    if (place.type->element->kind == Type::Kind::record)
      fail(node.pos, "expected a Lock, not '{}'; name its field", describe(*place.type));
    return cell_at(context, read(context, std::move(place), node), node);
  }
  if (place.home.kind == Home::Kind::locals)
    fail(node.pos, "a lock must be a cell, and this is a local; pass a 'Lock *' instead");
  if (place.home.kind != Home::Kind::memory || layout_of(*place.type, node.pos).cells != 1)
    fail(node.pos, "expected a Lock, not '{}'", describe(*place.type));
  return {std::move(place.address), place.type, spelling(node.text)};
}

Value lower_lock(Context& context, const Node& call) {
  const Cell cell = lock_cell(context, call[0]);
  const bool acquires = call.word.text == "lock";
  begin_primitive(context, call);
  if (acquires)
    context.code.emit(
        command::Assume{negation(load_whole(context, cell, implied_seq_cst, call.pos))}, call.pos);
  store_cell(context, cell, Expr::constant(acquires), implied_seq_cst, call.pos);
  return end_primitive(context, call);
}

Value lower_assume(Context& context, const Node& call) {
  Expr condition = as_test(lower_truth(context, call[0]).expr);
  if (!condition.is_constant() || condition.value == 0)
    context.code.emit(command::Assume{std::move(condition)}, call.pos, spelling(call.text));
  return {context.types.nothing()};
}

Value lower_await(Context& context, const Node& call) {
  AtomicBlock block{context.atomic};
  const Override in_block(context.atomic, &block);
  begin_primitive(context, call);
  lower_assume(context, call);
  return end_primitive(context, call);
}

Value lower_assert(Context& context, const Node& call) {
  Expr condition = as_test(lower_truth(context, call[0]).expr);
  const std::string text = spelling(call.text);
  context.code.emit(command::Assert{std::move(condition), text + " fails"}, call.pos, text);
  return {context.types.nothing()};
}

Value lower_any_word(Context& context, const Node& call) {
  return {context.types.number(), lower_nondet(context, call, Domain::any)};
}

constexpr Primitive primitives[] = {
    {"nondet", 0, lower_any_word}, {"assume", 1, lower_assume},      {"assert", 1, lower_assert},
    {"await", 1, lower_await},     {"cas", 3, lower_swap_value},     {"cas2", 5, lower_swap_value},
    {"xchg", 2, lower_exchange},   {"fetch_add", 2, lower_exchange}, {"lock", 1, lower_lock},
    {"unlock", 1, lower_lock},     {"delete", 1, lower_delete}};

} // namespace

const Primitive* find_primitive(std::string_view name) {
  for (const Primitive& primitive : primitives)
    if (primitive.name == name) return &primitive;
  for (const Primitive& primitive : atomic_functions())
    if (primitive.name == name) return &primitive;
  return nullptr;
}

std::vector<std::string_view> primitive_names() {
  std::vector<std::string_view> names;
  for (const Primitive& primitive : primitives) names.push_back(primitive.name);
  for (const Primitive& primitive : atomic_functions()) names.push_back(primitive.name);
  return names;
}

Value lower_new(Context& context, const Node& node) {
  const Type* type = resolve_type(context.environment, *context.scope, *node.type);
  if (base_element(*type).kind == Type::Kind::collection)
    fail(node.pos, "a collection is not in memory; declare it as a global");
  const LocalId target = context.code.temporary();
  context.code.emit(command::New{target, context.types.copy_shape(*type, node.pos)}, node.pos,
                    spelling(node.text));
  return {context.types.pointer_to(type->kind == Type::Kind::array ? type->element : type),
          Expr::local(target)};
}

Value lower_delete(Context& context, const Node& node) {
  Value pointer = lower_value(context, node[0]);
  const Type& type = *pointer.type;
  if (type.kind != Type::Kind::pointer || type.element->kind == Type::Kind::nothing)
    fail(node[0].pos, "the type '{}' does not say which cells to delete; cast it", describe(type));
  context.code.emit(command::Delete{to_word(std::move(pointer), node[0]),
                                    context.types.copy_shape(*type.element, node.pos)},
                    node.pos, spelling(node.text));
  return {context.types.nothing()};
}

Expr lower_nondet(Context& context, const Node& call, Domain domain) {
  const LocalId target = context.code.temporary();
  context.code.emit(command::Choose{target, domain}, call.pos, "nondet()");
  return Expr::local(target);
}

bool is_compare_and_swap(const Context& context, const Node& node) {
  return calls_built_in(context, node, "cas") || calls_built_in(context, node, "cas2");
}

CompareAndSwap lower_compare_and_swap(Context& context, const Node& call) {
  CodeBuilder& code = context.code;
  std::vector<Cell> cells(1);
  const Type* pointee = nullptr;
  std::vector<Expr> words = lower_operands(context, call, cells[0], &pointee);
  if (call.word.text == "cas2") cells.push_back(second_cell(context, cells[0], pointee, call.pos));

  begin_primitive(context, call);
  Expr matches = Expr::constant(1);
  for (std::size_t i = 0; i < cells.size(); ++i)
    matches = both(std::move(matches),
                   word_operation("==", load_whole(context, cells[i], implied_seq_cst, call.pos),
                                  std::move(words[i])));
  Exits differs = code.branch(matches, call.pos);
  for (std::size_t i = 0; i < cells.size(); ++i)
    store_cell(context, cells[i], std::move(words[cells.size() + i]), implied_seq_cst, call.pos);
  end_primitive(context, call);
  Exits swapped = code.take();
  code.join(std::move(differs));
  end_primitive(context, call);
  CompareAndSwap result{code.take(), std::move(matches)};
  code.join(std::move(swapped));
  return result;
}

} // namespace handoff::language
