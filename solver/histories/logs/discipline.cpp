// Runs each method on an empty sequence, and on one of which it knows only that it is not empty.
#include "solver/histories/logs/discipline.h"

#include "models/ir/walk.h"

namespace handoff::logs {
namespace {

using CollectOperation = command::Collect::Operation;

struct AbstractWord {
  enum class Kind : std::uint8_t { constant, argument, positive, head, last, unknown };
  Kind kind = Kind::constant;
  Word value = 0;

  bool is(Word constant) const { return kind == Kind::constant && value == constant; }
  bool operator==(const AbstractWord&) const = default;
};
using WordKind = AbstractWord::Kind;

AbstractWord abstract_value(const Expr& expr, const std::vector<AbstractWord>& locals) {
  if (expr.is_constant()) return {WordKind::constant, expr.value};
  if (expr.kind == Expr::Kind::local) return locals[expr.value];
  if (expr.operands.empty()) return {WordKind::unknown};
  const AbstractWord left = abstract_value(expr.operands[0], locals);
  if (expr.kind == Expr::Kind::select) {
    if (left.kind != WordKind::constant && left.kind != WordKind::positive)
      return {WordKind::unknown};
    return abstract_value(expr.operands[left.is(0) ? 2 : 1], locals);
  }
  const AbstractWord right = abstract_value(expr.operands[1], locals);
  if (left.kind == WordKind::constant && right.kind == WordKind::constant)
    return {WordKind::constant, apply(expr.op, left.value, right.value)};
  const bool is_less = expr.op == Op::less || expr.op == Op::uless;
  if (left.is(0) && right.kind == WordKind::positive && (is_less || expr.op == Op::equal))
    return {WordKind::constant, is_less ? 1 : 0};
  if (left.kind == WordKind::positive &&
      (is_less ? right.is(1) : expr.is(Op::equal) && right.is(0)))
    return {WordKind::constant, 0};
  return {WordKind::unknown};
}

/// All that a call does, whatever its argument and the contents of the sequence.
struct Behaviour {
  std::optional<CollectOperation> change;
  AbstractWord result;

  bool operator==(const Behaviour&) const = default;
};

/// Nothing if the method may do anything else. `sequence` is the one collection that it may touch,
/// or -1 if that is not yet known.
std::optional<Behaviour> behaviour_of(const Routine& method, bool is_empty, int& sequence) {
  std::vector<AbstractWord> locals(method.locals.size());
  if (method.parameters == 1) locals[0] = {WordKind::argument};
  Behaviour behaviour;
  const auto collect = [&](const command::Collect& it) {
    using enum command::Collect::Operation;
    if (sequence < 0) sequence = it.collection;
    if (it.collection != sequence || behaviour.change) return false;
    switch (it.operation) {
    case size:
      if (it.target >= 0) locals[it.target] = {is_empty ? WordKind::constant : WordKind::positive};
      return true;
    case head:
    case last:
      if (it.target >= 0)
        locals[it.target] = {it.operation == head ? WordKind::head : WordKind::last};
      return !is_empty;
    case drop_head:
    case drop_last: behaviour.change = it.operation; return !is_empty;
    case add_to_head:
    case add_to_tail:
      behaviour.change = it.operation;
      return abstract_value(it.key, locals).kind == WordKind::argument;
    default: return false;
    }
  };

  // Without a Repeat, the graph has no cycle.
  for (Label label = 0;;) {
    const Instruction& instruction = method.code[label];
    const Command& command = instruction.command;
    label = instruction.next;
    if (const auto* assign = std::get_if<command::Assign>(&command)) {
      locals[assign->target] = abstract_value(assign->value, locals);
    } else if (const auto* branch = std::get_if<command::Branch>(&command)) {
      const AbstractWord condition = abstract_value(branch->condition, locals);
      if (condition.kind != WordKind::constant && condition.kind != WordKind::positive)
        return std::nullopt;
      if (condition.is(0)) label = branch->otherwise;
    } else if (const auto* exit = std::get_if<command::Return>(&command)) {
      behaviour.result = abstract_value(exit->value, locals);
      return behaviour;
    } else if (const auto* operation = std::get_if<command::Collect>(&command)) {
      if (!collect(*operation)) return std::nullopt;
    } else if (!is<command::Skip>(instruction) && !is<command::BeginAtomic>(instruction) &&
               !is<command::EndAtomic>(instruction)) {
      return std::nullopt;
    }
  }
}

/// Sets `known` if it is not yet set, and says whether it has this value.
template <class Value>
bool agrees(std::optional<Value>& known, Value value) {
  if (!known) known = value;
  return *known == value;
}

} // namespace

std::optional<Discipline> discipline_of(const SequentialMachine& machine,
                                        std::span<const Operation> operations) {
  Discipline discipline{.inserts = std::vector<bool>(machine.methods())};
  std::vector<std::optional<Behaviour>> behaviours(machine.methods());
  int sequence = -1;
  std::optional<bool> inserts_at_head;
  std::optional<bool> removes_at_head;
  std::optional<Word> empty;
  const auto classify = [&](int index) {
    const Routine& method = machine.method(index);
    if (method.parameters > 1) return false;
    const std::optional<Behaviour> if_empty = behaviour_of(method, true, sequence);
    const std::optional<Behaviour> otherwise = behaviour_of(method, false, sequence);
    if (!if_empty || !otherwise || if_empty->result.kind != WordKind::constant) return false;
    behaviours[index] = if_empty;
    discipline.inserts[index] = if_empty->change.has_value();
    if (if_empty->change)
      return if_empty == otherwise &&
             agrees(inserts_at_head, if_empty->change == CollectOperation::add_to_head);
    const bool is_at_head = otherwise == Behaviour{CollectOperation::drop_head, {WordKind::head}};
    return (is_at_head || otherwise == Behaviour{CollectOperation::drop_last, {WordKind::last}}) &&
           agrees(removes_at_head, is_at_head) && agrees(empty, if_empty->result.value);
  };

  for (const Operation& operation : operations) {
    if (!behaviours[operation.method] && !classify(operation.method)) return std::nullopt;
    if (discipline.inserts[operation.method] && !operation.is_pending() &&
        !behaviours[operation.method]->result.is(operation.result))
      return std::nullopt;
  }
  if (sequence < 0 || !machine.initial_state().collections[sequence].items.empty())
    return std::nullopt;
  discipline.is_queue = inserts_at_head != removes_at_head;
  discipline.empty = empty.value_or(0);
  return discipline;
}

} // namespace handoff::logs
