// A place is a cell in memory, or a part of a local variable that has one local for each cell.
#include "frontend/own/lower/places.h"

#include "frontend/own/lower/accesses.h"
#include "frontend/own/lower/collections.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/syntax/lexer.h"
#include "models/ir/arithmetic.h"

namespace handoff::language {
namespace {

Place part_of(const Place& whole, const Type* type, Word offset) {
  return {type, sum(whole.address, Expr::constant(offset)), whole.home};
}

Place lower_field(Context& context, const Node& node) {
  Value base = lower_value(context, node[0]);
  const bool is_arrow = node.kind == Node::Kind::arrow;
  const bool is_pointer = base.type->kind == Type::Kind::pointer;
  const Type& record = is_pointer ? *base.type->element : *base.type;
  if (record.kind != Type::Kind::record)
    fail(node.word.pos, "'{}' is of type '{}', which has no fields{}", spelling(node[0].text),
         describe(*base.type),
         record.kind == Type::Kind::collection ? "; operations on collections are functions" : "");
  if (is_arrow != is_pointer)
    fail(node.word.pos, "'{}' is {} pointer; write '{}'", spelling(node[0].text),
         is_pointer ? "a" : "no", is_pointer ? "->" : ".");
  const Field& field = field_of(record, node.word);
  return {field.type, sum(std::move(base.expr), Expr::constant(field.offset)), base.home};
}

Place lower_element(Context& context, const Node& node) {
  std::vector<Value> operands = lower_values(context, node.operands);
  if (operands[0].type->kind != Type::Kind::pointer &&
      operands[1].type->kind != Type::Kind::pointer)
    fail(node.word.pos, "'{}' is of type '{}', which is no array or pointer",
         spelling(node[0].text), describe(*operands[0].type));
  return dereference(combine(context, {"+", node.word.pos}, std::move(operands[0]),
                             std::move(operands[1]), node[0], node[1]),
                     node);
}

/// The locals that a word of a local variable may be, each with the condition that it is.
std::vector<std::pair<LocalId, Expr>> candidate_locals(Context& context, const Place& place,
                                                       const Node& node) {
  const std::vector<Word>& offsets = context.types.shape_of(*place.home.variable, node.pos).offsets;
  const Expr offset = context.code.simple(place.address, node.pos);
  check_in_variable(context, offset, offsets.back() + 1, node);
  if (offset.is_constant()) {
    const auto found = std::lower_bound(offsets.begin(), offsets.end() - 1, offset.value);
    return {{place.home.first + LocalId(found - offsets.begin()), Expr::constant(1)}};
  }
  context.environment.expansion.spend(4 * Word(offsets.size()), node.pos);
  std::vector<std::pair<LocalId, Expr>> candidates;
  candidates.reserve(offsets.size());
  for (const Word candidate : offsets)
    candidates.emplace_back(place.home.first + LocalId(candidates.size()),
                            Expr::binary(Op::equal, offset, Expr::constant(candidate)));
  return candidates;
}

Expr read_word(Context& context, Place place, const Node& node, const std::string& suffix = {}) {
  if (place.home.kind == Home::Kind::memory)
    return load_cell(context,
                     {std::move(place.address), place.type, cell_text(spelling(node.text), suffix)},
                     ordering_for(*place.type), node.pos);
  auto candidates = candidate_locals(context, place, node);
  Expr word = Expr::local(candidates.back().first);
  for (auto it = candidates.rbegin() + 1; it != candidates.rend(); ++it)
    word = Expr::select(std::move(it->second), Expr::local(it->first), std::move(word));
  return context.code.simple(std::move(word), node.pos);
}

Expr write_word(Context& context, const Place& place, Expr word, const Node& target,
                const std::string& suffix = {}) {
  CodeBuilder& code = context.code;
  if (place.home.kind == Home::Kind::memory) {
    context.environment.expansion.spend((node_count(word) + node_count(place.address)) / 8,
                                        target.pos);
    store_cell(context, {place.address, place.type, cell_text(spelling(target.text), suffix)}, word,
               ordering_for(*place.type), target.pos);
    return word;
  }
  auto candidates = candidate_locals(context, place, target);
  if (candidates.size() == 1) {
    code.assign(candidates[0].first, std::move(word), target.pos);
    return Expr::local(candidates[0].first);
  }
  // The index and the word may be among the locals, so neither is read after the first write.
  const LocalId copy = code.temporary();
  code.assign(copy, std::move(word), target.pos);
  Exits done;
  for (auto& [local, is_meant] : candidates) {
    Exits other =
        code.branch(local == candidates.back().first ? Expr::constant(1) : is_meant, target.pos);
    code.assign(local, Expr::local(copy), target.pos);
    append(done, code.take());
    code.join(std::move(other));
  }
  code.join(std::move(done));
  return Expr::local(copy);
}

/// The place with an address that is cheap to repeat, and that writing to `written` cannot change.
Place pinned(Context& context, Place place, const Home& written, SourcePos pos) {
  const bool may_change =
      place.address.kind == Expr::Kind::local && written.kind == Home::Kind::locals;
  if (place.address.operands.empty() && !may_change) return place;
  const LocalId copy = context.code.temporary();
  context.code.assign(copy, std::move(place.address), pos);
  return {place.type, Expr::local(copy), place.home};
}

Value copy_record(Context& context, const Place& place, Value value, const Node& source,
                  const Node& target) {
  if (value.type != place.type)
    fail(source.pos, "expected '{}', not '{}'", describe(*place.type), describe(*value.type));
  const Place to = pinned(context, place, place.home, target.pos);
  const Place from =
      pinned(context, {value.type, std::move(value.expr), value.home}, place.home, source.pos);
  const Shape& shape = context.types.shape_of(*place.type, target.pos);
  context.environment.expansion.spend(Word(shape.offsets.size()), target.pos);
  for (std::size_t i = 0; i < shape.offsets.size(); ++i) {
    const CodeBuilder::Temporaries temporaries(context.code);
    const Type* cell = &cell_type_at(*place.type, shape.offsets[i], target.pos);
    Expr word = read_word(context, part_of(from, cell, shape.offsets[i]), source, shape.names[i]);
    write_word(context, part_of(to, cell, shape.offsets[i]), std::move(word), target,
               shape.names[i]);
  }
  return {to.type, to.address, to.home};
}

/// The part of `whole` that one item between braces is for. `index` counts the parts.
Place designated_part(Context& context, const Place& whole, const Node& item, Word& index) {
  const Type& type = *whole.type;
  const Layout& layout = layout_of(type, item.pos);
  const bool is_array = type.kind == Type::Kind::array;
  if (item.kind == (is_array ? Node::Kind::field_designator : Node::Kind::index_designator))
    fail(item.pos, "'{}' has no {}", describe(type), is_array ? "fields" : "elements");
  if (item.kind == Node::Kind::field_designator)
    index = &field_of(type, item.word) - layout.fields.data();
  if (item.kind == Node::Kind::index_designator)
    index = lower_constant(context.environment, *context.scope, item[0]);
  if (index < 0 || index >= (is_array ? type.length : Word(layout.fields.size())))
    fail(item.pos, "this value is past the end of '{}'", describe(type));
  if (is_array)
    return part_of(whole, type.element, index * layout_of(*type.element, item.pos).size);
  return part_of(whole, layout.fields[index].type, layout.fields[index].offset);
}

void initialise_parts(Context& context, const Place& place, const Node& braces,
                      const Node& target) {
  Word index = 0;
  std::set<Word> done;
  for (const Node& item : braces.operands) {
    const Place part = designated_part(context, place, item, index);
    const bool is_designated =
        item.kind == Node::Kind::field_designator || item.kind == Node::Kind::index_designator;
    if (!done.insert(index++).second) fail(item.pos, "this part has a value already");
    initialise(context, part, is_designated ? item.operands.back() : item, target, true);
  }
}

bool is_literal_zero(const Node& node) {
  if (node.kind == Node::Kind::braces)
    return std::all_of(node.operands.begin(), node.operands.end(), is_literal_zero);
  return node.kind == Node::Kind::number && node.number == 0;
}

} // namespace

bool is_place(const Context& context, const Node& node) {
  if (node.kind == Node::Kind::name) return meaning_of(*context.scope, node.word).is_variable;
  return node.kind == Node::Kind::index || node.kind == Node::Kind::dot ||
         node.kind == Node::Kind::arrow || node.is(Node::Kind::unary, "*");
}

Place lower_place(Context& context, const Node& node) {
  if (!is_place(context, node))
    fail(node.pos, "'{}' is not a variable, so it has no address and cannot be changed",
         spelling(node.text));
  if (node.kind == Node::Kind::index) return lower_element(context, node);
  if (node.kind == Node::Kind::unary) return dereference(lower_value(context, node[0]), node);
  if (node.kind != Node::Kind::name) return lower_field(context, node);
  const Value& variable = meaning_of(*context.scope, node.word).value;
  return {variable.type, variable.expr, variable.home};
}

Place dereference(Value pointer, const Node& node) {
  const bool is_typed = pointer.type->kind == Type::Kind::pointer;
  if (is_typed && pointer.type->element->kind != Type::Kind::nothing)
    return {pointer.type->element, std::move(pointer.expr), pointer.home};
  // Words convert freely, so any of them may be the address of one cell.
  const Type* type = pointer.type->is_atomic() ? pointer.type->without_atomic : pointer.type;
  if (is_typed) return {type, std::move(pointer.expr), pointer.home};
  return {type, to_word(std::move(pointer), node.operands.empty() ? node : node[0])};
}

Place add_local(Context& context, std::string_view name, const Type* type, SourcePos pos) {
  if (base_element(*type).kind == Type::Kind::collection)
    fail(pos, "a collection is not a value; declare a variable for it");
  if (layout_of(*type, pos).cells > max_local_cells)
    fail(pos, "this local has more cells than the limit of {}", max_local_cells);
  LocalId first = -1;
  for (const std::string& suffix : context.types.copy_shape(*type, pos).names) {
    const LocalId local = context.code.local(name.empty() ? "" : std::string(name) + suffix);
    if (first < 0) first = local;
  }
  return {type, Expr::constant(0), {Home::Kind::locals, first, type}};
}

Place add_temporary(Context& context, const Type* type, SourcePos pos) {
  if (!type->is_word()) return add_local(context, "", type, pos);
  return {type, Expr::constant(0), {Home::Kind::locals, context.code.temporary(), type}};
}

Value read(Context& context, Place place, const Node& node) {
  const Type* type = place.type;
  if (type->is_word()) return {type, read_word(context, std::move(place), node)};
  if (type->kind == Type::Kind::array) type = context.types.pointer_to(type->element);
  return {type, std::move(place.address), place.home};
}

Value store(Context& context, const Place& place, Value value, const Node& source,
            const Node& target) {
  if (place.type->kind == Type::Kind::record)
    return copy_record(context, place, std::move(value), source, target);
  if (!place.type->is_word())
    fail(source.pos, "an array takes its values in braces, when declared");
  return {place.type, write_word(context, place, to_word(std::move(value), source), target)};
}

Value assign(Context& context, Place place, const Node& source, const Node& target) {
  if (place.type->kind == Type::Kind::collection) {
    assign_collection(context, std::move(place), source, target);
    return {context.types.nothing()};
  }
  CodeBuilder::Held address = context.code.hold(std::move(place.address), target.pos);
  Value value;
  if (source.kind == Node::Kind::braces && place.type->kind == Type::Kind::record) {
    const Place object = add_local(context, "", place.type, source.pos);
    initialise(context, object, source, source, !context.may_repeat);
    value = read(context, object, source);
  } else {
    value = lower_value(context, source);
  }
  place.address = context.code.release(std::move(address));
  return store(context, place, std::move(value), source, target);
}

Value copy_of(Context& context, const Value& record, const Node& node) {
  return copy_record(context, add_local(context, "", record.type, node.pos), record, node, node);
}

void initialise(Context& context, const Place& place, const Node& initialiser, const Node& target,
                bool is_zero) {
  const Expansion::Step step(context.environment.expansion, initialiser.pos);
  const CodeBuilder::Temporaries temporaries(context.code);
  const bool has_braces = initialiser.kind == Node::Kind::braces;
  if (place.type->kind == Type::Kind::collection)
    return assign_collection(context, place, initialiser, target);
  if (place.type->is_word() && !has_braces) {
    Expr word = lower_word(context, initialiser);
    if (!is_zero || word != Expr::constant(0)) write_word(context, place, std::move(word), target);
  } else if (!has_braces && !is_literal_zero(initialiser)) {
    assign(context, place, initialiser, target);
  } else if (place.type->is_word() && !initialiser.operands.empty()) {
    if (initialiser.operands.size() > 1) fail(initialiser[1].pos, "a word takes only one value");
    initialise(context, place, initialiser[0], target, is_zero);
  } else {
    if (!is_zero) set_to_zero(context, place, target);
    if (!place.type->is_word()) initialise_parts(context, place, initialiser, target);
  }
}

void set_to_zero(Context& context, const Place& place, const Node& target) {
  // A local collection is cleared where it is declared.
  if (place.home.kind == Home::Kind::collections) return;
  for (const Word offset : context.types.shape_of(*place.type, target.pos).offsets)
    write_word(context, part_of(place, context.types.number(), offset), Expr::constant(0), target);
}

std::string cell_text(const std::string& whole, const std::string& suffix) {
  if (!whole.starts_with('*') || suffix.empty()) return whole + suffix;
  const bool has_arrow = suffix[0] == '.' && !whole.starts_with("**");
  return has_arrow ? whole.substr(1) + "->" + suffix.substr(1) : "(" + whole + ")" + suffix;
}

void check_in_variable(Context& context, const Expr& offset, Word size, const Node& node) {
  const Expr is_inside = Expr::binary(Op::uless, offset, Expr::constant(size));
  if (is_inside != Expr::constant(1))
    context.code.emit(
        command::Assert{is_inside, fmt::format("'{}' is out of range", spelling(node.text))},
        node.pos);
}

} // namespace handoff::language
