#include "models/ir/thread_identity.h"

#include "models/ir/walk.h"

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

bool reads_tid(const Routine& routine) {
  bool found = false;
  for (const Instruction& instruction : routine.code)
    for_each_operand(instruction.command, [&](const Expr& expr) { found |= contains_tid(expr); });
  return found;
}

} // namespace

bool mentions_tid(const Problem& problem) {
  std::vector<bool> is_visited(problem.model->predicates.size());
  for (const Contract* contract : {problem.offers, problem.uses, problem.frame_base})
    if (contract != nullptr)
      for (const MethodContract& method : contract->methods)
        for (const Assertion* clause : {&method.precondition, &method.postcondition})
          if (reaches_tid(*problem.model, *clause, is_visited)) return true;

  for (const Component* component : {problem.subject, problem.specification}) {
    if (component == nullptr) continue;
    for (const Routine& thread : component->threads)
      if (reads_tid(thread)) return true;
    for (const Routine& method : component->methods)
      if (problem.offers != nullptr &&
          find_named(problem.offers->methods, method.name) != nullptr && reads_tid(method))
        return true;
  }
  return false;
}

} // namespace handoff
