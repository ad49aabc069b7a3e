// One function, with all that it calls, as a routine: memory orders and fences.
#include "frontend/c/lowering/method.h"

#include "frontend/c/builder.h"
#include "frontend/text/memory_orders.h"

namespace handoff::c {
namespace {

/// Of the order at `index` among those that the operation takes.
c11::OrderUse use_of(const Operation& operation, std::size_t index) {
  using enum c11::OrderUse;
  if (std::holds_alternative<operation::Read>(operation)) return load;
  if (std::holds_alternative<operation::Write>(operation)) return store;
  return index == 0 ? update : failure;
}

/// Whether the user asked for less than seq_cst. A volatile access asks for nothing.
bool is_weak(const Operation& operation, const Order& order) {
  if (order.source == OrderSource::implied) return false;
  const bool is_weak_access = order.success != MemoryOrder::seq_cst;
  return std::visit(
      Overloaded{[&](const operation::Read& read) { return read.is_atomic && is_weak_access; },
                 [&](const operation::Write& write) { return write.is_atomic && is_weak_access; },
                 [&](const operation::Fence& /*fence*/) { return is_weak_access; },
                 [&](const operation::Update& update) {
                   return is_weak_access ||
                          (!update.expected.empty() && order.failure != MemoryOrder::seq_cst);
                 },
                 [](const auto& /*other*/) { return false; }},
      operation);
}

} // namespace

bool MethodLowering::run_statement(const Statement& statement) {
  return run_with_orders(statement.operation, statement.order, 0);
}

/// The first `known` of the order's numbers have been worked out. One that is not a constant gets
/// a case for each value.
bool MethodLowering::run_with_orders(const Operation& operation, Order order, std::size_t known) {
  // Orders mean nothing in `init`, whose writes the analysis must see only once.
  if (known == order.numbers.size() || is_init_) {
    has_weak_orders_ |= is_weak(operation, order);
    code_.site.order = std::move(order);
    return std::visit([&](const auto& which) { return run(which); }, operation);
  }
  const Value given = evaluate(order.numbers[known]);
  const c11::OrderUse use = use_of(operation, known);
  const auto run_as = [&](Word each) {
    (known == 0 ? order.success : order.failure) = c11::orders[each].order;
    return run_with_orders(operation, order, known + 1);
  };
  if (given.is_constant())
    return run(operation::CheckOrder{given.expr, use}) && run_as(given.expr.value);
  const Label end = code_.add_label();
  for (Word each = 1; each < Word(c11::orders.size()); ++each)
    if (given.values.range().contains(each) && !c11::why_forbidden(each, use))
      code_.add_case(binary(Op::equal, variables_.word(given), each), end, [&] { run_as(each); });
  // As in the code that Clang makes, any other number means relaxed.
  run_as(0);
  code_.jump(end);
  code_.move_to(end);
  return true;
}

bool MethodLowering::run(const operation::CheckOrder& check) {
  const Value given = evaluate(check.number);
  const std::optional<std::string> why =
      given.is_constant() ? c11::why_forbidden(given.expr.value, check.use) : std::nullopt;
  if (!why) return true;
  code_.site.refuse(*why);
  code_.stop();
  return false;
}

bool MethodLowering::run(const operation::Fence& /*fence*/) {
  const Order& order = code_.site.order;
  code_.emit(command::Fence{order.success}).order_source = order.source;
  return true;
}

} // namespace handoff::c
