// The core form changes collections in place, so `tail(s)` as a value needs a copy to work on.
#include "frontend/own/lower/collections.h"

#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/syntax/lexer.h"
#include "models/ir/arithmetic.h"

namespace handoff::language {
namespace {

using Operation = command::Collect::Operation;

struct CollectionFunction {
  enum class Gives : std::uint8_t { nothing, number, element, shorter };

  std::string_view name;
  Operation operation;
  std::string_view kinds; ///< Those that have it.
  std::size_t arguments;
  Gives gives;
};

using Gives = CollectionFunction::Gives;

constexpr CollectionFunction collection_functions[] = {
    {"isEmpty", Operation::size, "Sequence, Set or Map", 1, Gives::number},
    {"size", Operation::size, "Sequence, Set or Map", 1, Gives::number},
    {"clear", Operation::clear, "Sequence, Set or Map", 1, Gives::nothing},
    {"head", Operation::head, "Sequence", 1, Gives::element},
    {"last", Operation::last, "Sequence", 1, Gives::element},
    {"tail", Operation::drop_head, "Sequence", 1, Gives::shorter},
    {"drop_last", Operation::drop_last, "Sequence", 1, Gives::shorter},
    {"add_to_head", Operation::add_to_head, "Sequence", 2, Gives::nothing},
    {"add_to_tail", Operation::add_to_tail, "Sequence", 2, Gives::nothing},
    {"contains", Operation::contains, "Set or Map", 2, Gives::number},
    {"remove", Operation::remove, "Set or Map", 2, Gives::nothing},
    {"add", Operation::add, "Set", 2, Gives::nothing},
    {"take", Operation::take, "Set", 1, Gives::element},
    {"get", Operation::get, "Map", 2, Gives::element},
    {"put", Operation::put, "Map", 3, Gives::nothing},
};

const CollectionFunction* function_called(const Node& node) {
  if (node.kind != Node::Kind::call) return nullptr;
  for (const CollectionFunction& function : collection_functions)
    if (function.name == node.word.text) return &function;
  return nullptr;
}

bool is_collection(const Context& context, const Node& node) {
  if (node.kind == Node::Kind::index) return is_collection(context, node[0]);
  if (node.kind == Node::Kind::name)
    return meaning_of(*context.scope, node.word).value.home.kind == Home::Kind::collections;
  const CollectionFunction* function = function_called(node);
  return function != nullptr && function->gives == Gives::shorter && !node.operands.empty() &&
         is_collection(context, node[0]);
}

/// A collection, less what some calls of `tail` and `drop_last` would take off.
struct Shortened {
  Place place;
  std::vector<const Node*> drops;
};

Shortened lower_collection(Context& context, const Node& node);

Shortened lower_first_argument(Context& context, const Node& call) {
  const CollectionFunction& function = *function_called(call);
  if (call.operands.size() != function.arguments)
    fail(call.pos, "'{}' takes {}, not {}", function.name, argument_count(function.arguments),
         call.operands.size());
  Shortened collection = lower_collection(context, call[0]);
  const std::string& kind = collection.place.type->name;
  if (function.kinds.find(kind) == std::string_view::npos)
    fail(call.pos, "'{}' needs a {}, not a {}", function.name, function.kinds, kind);
  return collection;
}

Shortened lower_collection(Context& context, const Node& node) {
  if (!is_collection(context, node))
    fail(node.pos, "'{}' is not a collection", spelling(node.text));
  if (node.kind == Node::Kind::call) {
    Shortened collection = lower_first_argument(context, node);
    collection.drops.push_back(&node);
    return collection;
  }
  Place place = lower_place(context, node);
  if (place.type->kind != Type::Kind::collection)
    fail(node.pos, "'{}' is an array of collections, and needs an index", spelling(node.text));
  return {std::move(place)};
}

/// Emits `use` of whichever collection the place turns out to be.
void for_collection(Context& context, const Place& place, const Node& node,
                    const std::function<void(int)>& use) {
  CodeBuilder& code = context.code;
  const Word count = layout_of(*place.home.variable, node.pos).size;
  const Expr index = code.simple(place.address, node.pos);
  check_in_variable(context, index, count, node);
  if (index.is_constant())
    return use(place.home.first + int(std::clamp<Word>(index.value, 0, count - 1)));
  context.environment.expansion.spend(count, node.pos);
  Exits done;
  for (int i = 0; i < count; ++i) {
    Exits other;
    if (i + 1 < count)
      other = code.branch(Expr::binary(Op::equal, index, Expr::constant(i)), node.pos);
    use(place.home.first + i);
    append(done, code.take());
    code.join(std::move(other));
  }
  code.join(std::move(done));
}

void emit_drops(Context& context, int collection, const std::vector<const Node*>& drops) {
  for (const Node* drop : drops)
    context.code.emit(command::Collect{function_called(*drop)->operation, collection}, drop->pos,
                      spelling(drop->text));
}

/// Makes `to` the shortened collection in one step, and then emits `use` within that step.
void emit_copy(Context& context, int to, int from, const std::vector<const Node*>& drops,
               const Node& node, const std::function<void()>& use = {}) {
  const bool is_compound = use || drops.size() + (to != from ? 1 : 0) > 1;
  if (is_compound) context.code.emit(command::BeginAtomic{}, node.pos);
  if (to != from)
    context.code.emit(
        command::Collect{.operation = Operation::copy, .collection = to, .source = from}, node.pos,
        spelling(node.text));
  emit_drops(context, to, drops);
  if (use) use();
  if (is_compound) context.code.emit(command::EndAtomic{}, node.pos);
}

/// There is no recursion, so each piece of syntax needs only one collection at a time.
Place scratch_for(Context& context, const void* syntax, const Name& name, const Type* type) {
  const auto [entry, is_new] = context.unit->scratch.emplace(syntax, 0);
  if (is_new)
    entry->second =
        add_collections(context.environment, context.unit->component, name, type).home.first;
  return {type, Expr::constant(0), {Home::Kind::collections, entry->second, type}};
}

void emit_operation(Context& context, const Shortened& subject, command::Collect collect,
                    const Node& call) {
  const auto emit_on = [&](int collection) {
    collect.collection = collection;
    context.code.emit(collect, call.pos, spelling(call.text));
  };
  if (subject.drops.empty()) return for_collection(context, subject.place, call[0], emit_on);
  const std::string name = spelling(call[0].text);
  const int copy = scratch_for(context, &call, {name, call.pos}, subject.place.type).home.first;
  for_collection(context, subject.place, call[0], [&](int collection) {
    emit_copy(context, copy, collection, subject.drops, call[0], [&] {
      emit_on(copy);
      context.code.emit(command::Collect{Operation::clear, copy}, call.pos);
    });
  });
}

void fill_collection(Context& context, Place place, const Node& braces, const Node& target) {
  if (place.type->collection == CollectionKind::map && !braces.operands.empty())
    fail(braces.pos, "a Map can only start empty; fill it with put()");
  CodeBuilder& code = context.code;
  CodeBuilder::Held index = code.hold(std::move(place.address), target.pos);
  const std::vector<Expr> elements = lower_words(context, braces.operands);
  place.address = code.release(std::move(index));
  const Operation add =
      place.type->collection == CollectionKind::set ? Operation::add : Operation::add_to_tail;
  code.emit(command::BeginAtomic{}, target.pos);
  for_collection(context, place, target, [&](int collection) {
    code.emit(command::Collect{Operation::clear, collection}, target.pos);
    for (const Expr& element : elements)
      code.emit(command::Collect{add, collection, -1, element}, braces.pos);
  });
  code.emit(command::EndAtomic{}, target.pos);
}

void require_code(const Context& context, const Node& node) {
  if (context.unit == nullptr) fail(node.pos, "an assertion or a constant cannot use a collection");
}

} // namespace

Place add_collections(Environment& environment, Component& component, const Name& name,
                      const Type* type) {
  if (layout_of(*type, name.pos).size > max_array_collections)
    fail(name.pos, "this array has more collections than the limit of {}", max_array_collections);
  const int first = int(component.collections.size());
  for (const std::string& suffix : environment.types.copy_shape(*type, name.pos).names)
    component.collections.push_back(
        {std::string(name.text) + suffix, base_element(*type).collection});
  return {type, Expr::constant(0), {Home::Kind::collections, first, type}};
}

Place add_local_collections(Context& context, const Declarator& variable, const Type* type) {
  if (context.atomic == nullptr)
    fail(variable.name.pos, "a local collection must be declared inside an atomic block");
  Place place = scratch_for(context, &variable, variable.name, type);
  for (int i = 0; i < layout_of(*type, variable.name.pos).size; ++i) {
    context.code.emit(command::Collect{Operation::clear, place.home.first + i}, variable.name.pos);
    context.atomic->collections.push_back(place.home.first + i);
  }
  return place;
}

std::vector<std::string_view> collection_operations() {
  std::vector<std::string_view> names;
  for (const CollectionFunction& function : collection_functions) names.push_back(function.name);
  return names;
}

bool is_collection_call(const Context& context, const Node& call) {
  return function_called(call) != nullptr && !call.operands.empty() &&
         is_collection(context, call[0]);
}

Value lower_collection_call(Context& context, const Node& call) {
  require_code(context, call);
  const CollectionFunction& function = *function_called(call);
  Shortened subject = lower_first_argument(context, call);
  if (function.gives == Gives::shorter)
    fail(call.pos, "'{}' gives a Sequence; to shorten this one, write '{} = {}'", function.name,
         spelling(call[0].text), spelling(call.text));
  if (function.gives == Gives::nothing && !subject.drops.empty())
    fail(call[0].pos, "'{}' changes its collection, so it needs a variable", function.name);

  CodeBuilder::Held index = context.code.hold(std::move(subject.place.address), call.pos);
  std::vector<Expr> arguments = lower_words(context, call.operands, 1);
  subject.place.address = context.code.release(std::move(index));
  arguments.resize(2);
  if (!subject.place.address.is_constant())
    for (Expr& argument : arguments) argument = context.code.simple(std::move(argument), call.pos);
  const LocalId target = function.gives == Gives::nothing ? -1 : context.code.temporary();
  emit_operation(context, subject, {function.operation, -1, target, arguments[0], arguments[1]},
                 call);

  if (function.gives == Gives::nothing) return {context.types.nothing()};
  if (function.gives == Gives::element) return {subject.place.type->element, Expr::local(target)};
  const Expr count = Expr::local(target);
  return {context.types.number(), function.name == "isEmpty" ? negation(count) : count};
}

bool lower_drop_in_place(Context& context, const Node& node) {
  if (!node.is(Node::Kind::call, "drop_last") || !is_collection_call(context, node)) return false;
  require_code(context, node);
  const Shortened subject = lower_collection(context, node);
  if (subject.drops.size() > 1)
    fail(node[0].pos, "'drop_last' changes its collection here, so it needs a variable");
  for_collection(context, subject.place, node[0],
                 [&](int collection) { emit_drops(context, collection, subject.drops); });
  return true;
}

void assign_collection(Context& context, Place place, const Node& source, const Node& target) {
  require_code(context, target);
  if (source.kind == Node::Kind::braces)
    return fill_collection(context, std::move(place), source, target);
  CodeBuilder::Held index = context.code.hold(std::move(place.address), target.pos);
  const Shortened value = lower_collection(context, source);
  place.address = context.code.release(std::move(index));
  if (value.place.type->collection != place.type->collection)
    fail(source.pos, "expected a {}, not a {}", place.type->name, value.place.type->name);
  const bool is_same =
      value.place.home.first == place.home.first && value.place.address == place.address;
  for_collection(context, place, target, [&](int to) {
    const auto copy_from = [&](int from) { emit_copy(context, to, from, value.drops, source); };
    if (is_same) return copy_from(to);
    for_collection(context, value.place, source, copy_from);
  });
}

} // namespace handoff::language
