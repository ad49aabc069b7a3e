// The passes that work on expressions: forwarding them, and simplifying them.
#include "models/ir/arithmetic.h"
#include "models/ir/walk.h"
#include "models/passes/clean_up.h"
#include "models/passes/control_flow.h"
#include "models/passes/simplify.h"

#include <map>

namespace handoff {
namespace {

constexpr int max_forwarding_distance = 64;
constexpr int max_forwarded_nodes = 24;
constexpr int max_copied_assignments = 8;

bool mentions(const Expr& expr, LocalId local) {
  bool found = false;
  for_each_node(expr, [&](const Expr& node) { found |= node == Expr::local(local); });
  return found;
}

/// Engines keep a word plus a constant as cheaply as the word.
bool is_cheap(const Expr& expr) {
  return expr.operands.empty() ||
         (expr.is(Op::add) && expr.operands[0].operands.empty() && expr.operands[1].is_constant());
}

/// Along the instructions that can only be reached through the assignment.
bool forward_from(Routine& routine, Label start,
                  const std::vector<std::vector<Label>>& predecessors) {
  const auto [target, value] = std::get<command::Assign>(routine.code[start].command);
  bool has_changed = false;
  std::vector<Label> work{routine.code[start].next};
  for (int budget = max_forwarding_distance; budget > 0 && !work.empty(); --budget) {
    const Label label = work.back();
    work.pop_back();
    if (predecessors[label].size() != 1) continue;
    Instruction& instruction = routine.code[label];
    for_each_read(instruction.command, [&, target = target, &value = value](Expr& local) {
      if (local.value != target) return;
      local = value;
      has_changed = true;
    });
    const LocalId assigned = target_of(instruction.command);
    if (assigned == target || mentions(value, assigned)) continue;
    for (const Label next : successors(instruction)) work.push_back(next);
  }
  return has_changed;
}

} // namespace

bool simplify_test(Instruction& instruction) {
  if (auto* branch = std::get_if<command::Branch>(&instruction.command)) {
    Expr& condition = branch->condition;
    while (is_negation(condition)) {
      condition = Expr(condition.operands[0]);
      std::swap(instruction.next, branch->otherwise);
    }
    if (!condition.is_constant()) return false;
    if (condition.value == 0) instruction.next = branch->otherwise;
  } else {
    const auto* check = std::get_if<command::Assert>(&instruction.command);
    if (check == nullptr || !check->condition.is_constant() || check->condition.value == 0)
      return false;
  }
  instruction.command = command::Skip{};
  return true;
}

bool thread_jump(Routine& routine, Label start, const std::function<Expr(Expr)>& simplify) {
  const auto assignment_at = [&](Label label) {
    return std::get_if<command::Assign>(&routine.code[label].command);
  };
  const command::Assign* flag = assignment_at(start);
  if (flag == nullptr || !flag->value.is_constant()) return false;
  std::map<Word, Expr> constants{{flag->target, flag->value}};
  const auto value_of = [&](Expr expr) {
    for_each_node(expr, [&](Expr& node) {
      if (node.kind == Expr::Kind::local && constants.contains(node.value))
        node = constants[node.value];
    });
    return simplify(std::move(expr));
  };
  std::vector<Instruction> copies;
  Label label = routine.code[start].next;
  for (int hops = 0;; label = routine.code[label].next) {
    const command::Assign* assign = assignment_at(label);
    if (assign == nullptr && !is<command::Skip>(routine.code[label])) break;
    if (copies.size() == max_copied_assignments || ++hops > max_forwarding_distance) return false;
    if (assign == nullptr) continue;
    copies.push_back(routine.code[label]);
    const Expr value = value_of(assign->value);
    constants.erase(assign->target);
    if (value.is_constant()) constants.emplace(assign->target, value);
  }
  const auto* branch = std::get_if<command::Branch>(&routine.code[label].command);
  if (branch == nullptr) return false;
  const Expr condition = value_of(branch->condition);
  if (!condition.is_constant()) return false;
  const Label outcome = condition.value != 0 ? routine.code[label].next : branch->otherwise;
  Label last = start;
  for (Instruction& copy : copies) {
    last = routine.code[last].next = Label(routine.code.size());
    routine.code.push_back(std::move(copy));
  }
  routine.code[last].next = outcome;
  return true;
}

bool forward_assignments(Routine& routine) {
  const std::vector<std::vector<Label>> predecessors = predecessors_in(routine);
  std::vector<int> reads(routine.locals.size());
  for (const Instruction& instruction : routine.code)
    for_each_read(instruction.command, [&](const Expr& local) { ++reads[local.value]; });
  bool has_changed = false;
  for (Label label = 0; label < Label(routine.code.size()); ++label) {
    const auto* assign = std::get_if<command::Assign>(&routine.code[label].command);
    if (assign == nullptr || mentions(assign->value, assign->target)) continue;
    const bool is_moved =
        reads[assign->target] == 1 && node_count(assign->value) <= max_forwarded_nodes;
    if (is_moved || is_cheap(assign->value))
      has_changed |= forward_from(routine, label, predecessors);
  }
  return has_changed;
}

bool simplify_commands(Routine& routine) {
  const Simplifier simplifier(routine);
  bool has_changed = false;
  for (Instruction& instruction : routine.code) {
    for_each_operand(instruction.command, [&](Expr& operand) {
      Expr simpler = simplifier.simplify(operand);
      has_changed |= simpler != operand;
      operand = std::move(simpler);
    });
    has_changed |= simplify_test(instruction);
  }
  for (Label label = 0, end = Label(routine.code.size()); label < end; ++label)
    if (const LocalId target = target_of(routine.code[label].command);
        target >= 0 && simplifier.is_boolean(Expr::local(target)))
      has_changed |=
          thread_jump(routine, label, std::bind_front(&Simplifier::simplify, &simplifier));
  return has_changed;
}

} // namespace handoff
