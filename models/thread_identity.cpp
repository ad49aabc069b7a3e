#include "models/thread_identity.h"

#include "models/operands.h"

namespace handoff {
namespace {

bool contains_tid(const Expr& expr) {
  return expr.kind == Expr::Kind::tid || std::ranges::any_of(expr.operands, contains_tid);
}

bool reaches_tid(const Model& model, const Assertion& assertion, std::vector<bool>& is_visited) {
  const auto reaches = [&](const Assertion& part) { return reaches_tid(model, part, is_visited); };
  if (contains_tid(assertion.expr) || std::ranges::any_of(assertion.arguments, contains_tid) ||
      std::ranges::any_of(assertion.parts, reaches))
    return true;
  if (assertion.kind != Assertion::Kind::predicate || is_visited[assertion.predicate]) return false;
  is_visited[assertion.predicate] = true;
  return reaches(model.predicates[assertion.predicate].body);
}

} // namespace

bool mentions_tid(const Routine& routine) {
  bool found = false;
  for (const Instruction& instruction : routine.code)
    for_each_operand(instruction.command, [&](const Expr& expr) { found |= contains_tid(expr); });
  return found;
}

bool mentions_tid(const Model& model, const Contract& contract) {
  std::vector<bool> is_visited(model.predicates.size());
  return std::ranges::any_of(contract.methods, [&](const MethodContract& method) {
    return reaches_tid(model, method.precondition, is_visited) ||
           reaches_tid(model, method.postcondition, is_visited);
  });
}

} // namespace handoff
