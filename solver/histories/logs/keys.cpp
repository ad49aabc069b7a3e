#include "solver/histories/logs/keys.h"

#include "models/passes/control_flow.h"

#include <llvm/ADT/BitVector.h>

#include <set>

namespace handoff::logs {
namespace {

/// For each label, the locals that hold the parameter's first value on every path to it.
std::vector<llvm::BitVector> copies_of(const Routine& method, int parameter) {
  std::vector copies(method.code.size(), llvm::BitVector(method.locals.size(), true));
  std::vector<bool> is_reached(method.code.size());
  copies[0].reset();
  if (parameter >= 0) copies[0].set(parameter);
  for (std::vector<Label> pending{0}; !pending.empty();) {
    const Instruction& instruction = method.code[pending.back()];
    llvm::BitVector after = copies[pending.back()];
    is_reached[pending.back()] = true;
    pending.pop_back();
    if (const LocalId target = target_of(instruction.command); target >= 0) {
      const auto* assign = std::get_if<command::Assign>(&instruction.command);
      const bool is_copy = assign != nullptr && assign->value.kind == Expr::Kind::local &&
                           after.test(assign->value.value);
      after[target] = is_copy;
    }
    for (const Label next : successors(instruction)) {
      if (is_reached[next] && !copies[next].test(after)) continue;
      copies[next] &= after;
      pending.push_back(next);
    }
  }
  return copies;
}

/// Whether the method reaches collections, and the written globals, only at this parameter.
bool stays_at(const Routine& method, int parameter, const std::set<StaticId>& written) {
  const std::vector<llvm::BitVector> copies = copies_of(method, parameter);
  for (std::size_t label = 0; label < method.code.size(); ++label) {
    const auto is_key = [&](const Expr& expr) {
      return expr.kind == Expr::Kind::local && copies[label].test(expr.value);
    };
    const auto is_at_key = [&](const Expr& address) {
      const GlobalAccess access = global_access(address).value();
      return !written.contains(access.global) || is_key(access.index);
    };
    const bool stays = std::visit(
        Overloaded{[&](const command::Load& it) { return is_at_key(it.address); },
                   [&](const command::Store& it) { return is_at_key(it.address); },
                   [&](const command::Collect& it) {
                     using enum command::Collect::Operation;
                     const auto kind = it.operation;
                     return is_key(it.key) && (kind == contains || kind == add || kind == remove ||
                                               kind == get || kind == put);
                   },
                   [](const auto&) { return true; }},
        method.code[label].command);
    if (!stays) return false;
  }
  return true;
}

} // namespace

std::optional<Keys> Keys::of(const SequentialMachine& machine,
                             std::span<const Operation> operations) {
  std::set<int> called;
  for (const Operation& operation : operations) called.insert(operation.method);
  std::set<StaticId> written;
  for (const int method : called)
    for (const Instruction& instruction : machine.method(method).code)
      if (const auto* store = std::get_if<command::Store>(&instruction.command))
        written.insert(global_access(store->address).value().global);

  Keys keys;
  keys.parameters_.assign(machine.methods(), -1);
  for (const int method : called) {
    int& parameter = keys.parameters_[method];
    while (!stays_at(machine.method(method), parameter, written))
      if (++parameter == machine.method(method).parameters) return std::nullopt;
  }
  return keys;
}

} // namespace handoff::logs
