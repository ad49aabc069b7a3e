#include "solver/histories/logs/sequential_code.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <set>
#include <tuple>
#include <utility>

namespace handoff::logs {
namespace {

bool mentions_address(const Expr& expr) {
  return expr.kind == Expr::Kind::address || std::ranges::any_of(expr.operands, mentions_address);
}

/// Whether the value of `expr` depends on more of the local than whether it is zero.
bool needs_value(const Expr& expr, LocalId local, bool is_test) {
  if (expr == Expr::local(local)) return !is_test;
  for (std::size_t index = 0; index < expr.operands.size(); ++index) {
    const bool tests = expr.kind == Expr::Kind::select
                           ? index == 0
                           : expr.is(Op::equal) && expr.operands[1 - index] == Expr::constant(0);
    if (needs_value(expr.operands[index], local, tests)) return true;
  }
  return false;
}

bool is_only_tested(const Routine& routine, LocalId local) {
  bool is_needed = false;
  for (const Instruction& instruction : routine.code)
    for_each_operand(instruction.command, [&](const Expr& operand) {
      is_needed |= needs_value(
          operand, local, is<command::Branch>(instruction) || is<command::Assume>(instruction));
    });
  return !is_needed;
}

bool is_concrete(const Routine& routine, const Instruction& instruction) {
  const Command& command = instruction.command;
  if (const auto* load = std::get_if<command::Load>(&command))
    return global_access(load->address).has_value();
  if (const auto* store = std::get_if<command::Store>(&command))
    return global_access(store->address) && !mentions_address(store->value);
  if (const auto* choose = std::get_if<command::Choose>(&command))
    return choose->domain == Domain::boolean ||
           (choose->domain == Domain::any && is_only_tested(routine, choose->target));
  const auto* collect = std::get_if<command::Collect>(&command);
  if (is<command::New>(instruction) || is<command::Delete>(instruction) ||
      (collect != nullptr && collect->operation == command::Collect::Operation::take))
    return false;
  bool has_address = false;
  for_each_operand(command, [&](const Expr& operand) { has_address |= mentions_address(operand); });
  return !has_address;
}

bool changes_state(const Instruction& instruction) {
  using enum command::Collect::Operation;
  const auto* collect = std::get_if<command::Collect>(&instruction.command);
  if (collect == nullptr) return is<command::Store>(instruction);
  const auto operation = collect->operation;
  return operation != size && operation != head && operation != last && operation != contains &&
         operation != get;
}

bool is_truth_value(const Routine& method, const Expr& expr, std::set<LocalId>& assumed) {
  const auto is_truth = [&](const Expr& part) { return is_truth_value(method, part, assumed); };
  if (expr.is_constant()) return expr.value == 0 || expr.value == 1;
  if (expr.is(Op::equal) || expr.is(Op::less) || expr.is(Op::uless)) return true;
  if (expr.is(Op::bit_and) || expr.is(Op::bit_or) || expr.is(Op::bit_xor))
    return std::ranges::all_of(expr.operands, is_truth);
  if (expr.kind == Expr::Kind::select)
    return is_truth(expr.operands[1]) && is_truth(expr.operands[2]);
  if (expr.kind != Expr::Kind::local || expr.value < method.parameters) return false;
  if (!assumed.insert(LocalId(expr.value)).second) return true;
  return std::ranges::all_of(method.code, [&](const Instruction& instruction) {
    if (target_of(instruction.command) != expr.value) return true;
    if (const auto* assign = std::get_if<command::Assign>(&instruction.command))
      return is_truth(assign->value);
    const auto* collect = std::get_if<command::Collect>(&instruction.command);
    return collect != nullptr && collect->operation == command::Collect::Operation::contains;
  });
}

} // namespace

bool takes_one_step(const Routine& method) {
  using Point = std::tuple<Label, int, bool>; // With the depth of blocks, and after the step.
  std::set<Point> seen;
  std::vector<Point> pending{{0, 0, false}};
  while (!pending.empty()) {
    auto [label, depth, has_stepped] = pending.back();
    pending.pop_back();
    if (!seen.emplace(label, depth, has_stepped).second) continue;
    const Instruction& instruction = method.code[label];
    const bool is_step = is<command::BeginAtomic>(instruction) ||
                         (is_event(instruction.command) && !is<command::Choose>(instruction) &&
                          !is<command::Return>(instruction));
    if (is_step && depth == 0 && std::exchange(has_stepped, true)) return false;
    depth += int(is<command::BeginAtomic>(instruction)) - int(is<command::EndAtomic>(instruction));
    for (const Label next : successors(instruction)) pending.emplace_back(next, depth, has_stepped);
  }
  return true;
}

bool is_concrete(const Routine& routine) {
  return std::ranges::all_of(routine.code, [&](const Instruction& instruction) {
    return is_concrete(routine, instruction);
  });
}

std::optional<GlobalAccess> global_access(const Expr& address) {
  if (address.kind == Expr::Kind::address) return {{StaticId(address.value), Expr::constant(0)}};
  if (!address.is(Op::add)) return std::nullopt;
  const std::size_t base = mentions_address(address.operands[0]) ? 0 : 1;
  const Expr& offset = address.operands[1 - base];
  std::optional<GlobalAccess> access = global_access(address.operands[base]);
  if (!access || mentions_address(offset)) return std::nullopt;
  access->index =
      access->index == Expr::constant(0) ? offset : Expr::binary(Op::add, access->index, offset);
  return access;
}

ResultsOfWrites results_of_writes(const Routine& method) {
  ResultsOfWrites results;
  std::vector<bool> seen(method.code.size());
  std::vector<Label> pending;
  for (Label label = 0; label < Label(method.code.size()); ++label)
    if (changes_state(method.code[label])) pending.push_back(label);
  while (!pending.empty()) {
    const Label label = pending.back();
    pending.pop_back();
    if (seen[label]) continue;
    seen[label] = true;
    const Instruction& instruction = method.code[label];
    for (const Label next : successors(instruction)) pending.push_back(next);
    // A call that never returns has still had its effect.
    results.is_any |= is<command::Assume>(instruction) || is<command::Assert>(instruction) ||
                      is<command::Repeat>(instruction);
    if (const auto* exit = std::get_if<command::Return>(&instruction.command)) {
      results.is_any |= !exit->value.is_constant();
      results.constants.push_back(exit->value.value);
    }
  }
  return results;
}

bool answers_yes_or_no(const Routine& method) {
  std::set<LocalId> assumed;
  return method.has_result && std::ranges::all_of(method.code, [&](const Instruction& instruction) {
           const auto* exit = std::get_if<command::Return>(&instruction.command);
           return exit == nullptr || is_truth_value(method, exit->value, assumed);
         });
}

} // namespace handoff::logs
