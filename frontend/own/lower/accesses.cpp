// Loads and stores of one cell, with their memory orders.
#include "frontend/own/lower/accesses.h"

#include "frontend/own/lower/expressions.h"
#include "frontend/own/syntax/lexer.h"
#include "frontend/text/memory_orders.h"

namespace handoff::language {
namespace {

std::string pointee_text(const Node& pointer) {
  if (pointer.is(Node::Kind::unary, "&")) return spelling(pointer[0].text);
  return pointer.kind == Node::Kind::binary ? "*(" + spelling(pointer.text) + ")"
                                            : "*" + spelling(pointer.text);
}

Ordering in_force(const Context& context, const Ordering& asked) {
  return context.atomic != nullptr ? implied_seq_cst : asked;
}

Expr emit_load(Context& context, const Cell& cell, command::Load::Needs needs,
               const Ordering& asked, SourcePos pos) {
  const Ordering ordering = in_force(context, asked);
  const LocalId target = context.code.temporary();
  context.code.emit(command::Load{.target = target,
                                  .address = cell.address,
                                  .needs = needs,
                                  .order = c11::for_load(ordering.order),
                                  .failure_order = ordering.failure},
                    pos, cell.text, ordering.source);
  return Expr::local(target);
}

} // namespace

Ordering ordering_for(const Type& type) {
  return type.is_atomic() ? Ordering{MemoryOrder::seq_cst, OrderSource::chosen} : Ordering{};
}

Cell cell_at(Context& context, Value pointer, const Node& node) {
  const Type* type = context.types.number();
  if (pointer.type->kind == Type::Kind::pointer)
    if (const Type& first = first_cell_type(*pointer.type->element, node.pos); first.is_word())
      type = &first;
  return {to_word(std::move(pointer), node), type, pointee_text(node)};
}

void doubt_missing_address(Context& context, const Node& call,
                           const std::vector<Value>& arguments) {
  const Node& first = call[0];
  const bool is_cell =
      first.kind == Node::Kind::name
          ? meaning_of(*context.scope, first.word).is_variable &&
                meaning_of(*context.scope, first.word).value.home.kind == Home::Kind::memory
          : first.kind == Node::Kind::arrow || first.kind == Node::Kind::dot ||
                first.kind == Node::Kind::index;
  if (!is_cell || context.unit == nullptr) return;
  // In `cas(top, n, m)`, what goes into the cell has the type of the pointer itself.
  const Type& type = *arguments[0].type;
  const auto has_its_type = [&](const Value& other) {
    return other.type->kind == Type::Kind::pointer && other.type->element == type.element;
  };
  if (type.kind == Type::Kind::pointer &&
      std::none_of(arguments.begin() + 1, arguments.end(), has_its_type))
    return;
  auto& doubts = context.unit->component.doubts;
  if (std::ranges::count(doubts, call.pos, &std::pair<SourcePos, std::string>::first) == 0)
    doubts.emplace_back(call.pos,
                        fmt::format("`{0}` takes an address, so it works on the cell that "
                                    "`{1}` points to. For `{1}` itself, write `&{1}`.",
                                    call.word.text, spelling(first.text)));
}

Expr load_cell(Context& context, const Cell& cell, const Ordering& ordering, SourcePos pos) {
  using Needs = command::Load::Needs;
  const bool may_be_stale = context.unit != nullptr && context.unit->component.stale_reads;
  return emit_load(context, cell, may_be_stale ? Needs::former_share : Needs::any_share, ordering,
                   pos);
}

Expr load_whole(Context& context, const Cell& cell, const Ordering& ordering, SourcePos pos) {
  return emit_load(context, cell, command::Load::Needs::whole, ordering, pos);
}

void store_cell(Context& context, const Cell& cell, Expr value, const Ordering& ordering,
                SourcePos pos) {
  const Ordering used = in_force(context, ordering);
  context.code.emit(command::Store{cell.address, std::move(value), c11::for_store(used.order)}, pos,
                    cell.text, used.source);
}

Expr update_cell(Context& context, const Cell& cell, const Ordering& ordering, const Node& node,
                 const std::function<Expr(const Expr&)>& change) {
  context.code.emit(command::BeginAtomic{}, node.pos, spelling(node.text));
  Expr old = load_whole(context, cell, ordering, node.pos);
  store_cell(context, cell, change(old), ordering, node.pos);
  context.code.emit(command::EndAtomic{}, node.pos);
  return old;
}

} // namespace handoff::language
