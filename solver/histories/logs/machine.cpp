#include "solver/histories/logs/machine.h"

#include "models/ir/evaluate.h"
#include "models/ir/walk.h"

#include <unordered_map>

namespace handoff::logs {
namespace {

void require_sequential(bool condition) {
  if (!condition) throw NotSequential();
}

/// The global that an address names. Its words are meaningless, so value_of() takes it as zero.
StaticId global_in(const Expr& address) {
  if (address.kind == Expr::Kind::address) return StaticId(address.value);
  for (const Expr& operand : address.operands)
    if (const StaticId global = global_in(operand); global >= 0) return global;
  return -1;
}

/// Whether the empty heap satisfies the assertion, by a case that has no predicate or address.
bool holds_plainly(const Assertion& assertion, const interpreter::Scope& scope) {
  const auto holds = [&](const Assertion& part) { return holds_plainly(part, scope); };
  if (global_in(assertion.expr) >= 0) return false;
  switch (assertion.kind) {
  case Assertion::Kind::pure: return interpreter::evaluate(assertion.expr, scope) != 0;
  case Assertion::Kind::star: return std::ranges::all_of(assertion.parts, holds);
  case Assertion::Kind::either: return std::ranges::any_of(assertion.parts, holds);
  case Assertion::Kind::conditional:
    return holds(assertion.parts[interpreter::evaluate(assertion.expr, scope) != 0 ? 0 : 1]);
  default: return false;
  }
}

bool holds_of(const Assertion& clause, const MethodContract& method, const Operation& operation,
              Word result) {
  if (clause.is_emp()) return true;
  std::vector<Word> slots(operation.arguments.begin(), operation.arguments.end());
  slots.push_back(result);
  slots.resize(method.slots);
  return holds_plainly(clause, {slots, operation.thread});
}

} // namespace

bool keeps_postcondition(const MethodContract& method, const Operation& operation, Word result) {
  return holds_of(method.postcondition, method, operation, result);
}

void MachineState::pack(std::vector<Word>& words) const {
  words = cells;
  for (const auto& [items, entries] : collections) {
    words.push_back(Word(items.size()) - Word(entries.size()));
    words.insert(words.end(), items.begin(), items.end());
    for (const auto& [key, value] : entries) words.insert(words.end(), {key, value});
  }
}

void MachineState::unpack(std::span<const Word> words) {
  const Word* next = words.data();
  for (Word& cell : cells) cell = *next++;
  for (auto& [items, entries] : collections) {
    items.clear();
    entries.clear();
    Word count = *next++;
    for (; count > 0; --count) items.push_back(*next++);
    for (; count < 0; ++count, next += 2) entries.emplace_hint(entries.end(), next[0], next[1]);
  }
}

bool SequentialMachine::can_run(const Model& model, const Component& library,
                                const Contract& contract) {
  return library.initially.body.is_emp() && !library.is_interface_set &&
         library.most_threads == INT_MAX &&
         std::ranges::all_of(library.globals,
                             [&](StaticId global) { return model.statics[global].is_private; }) &&
         (!library.init ||
          (is_concrete(*library.init) && !has_command<command::Choose>(*library.init))) &&
         std::ranges::all_of(contract.methods, [&](const MethodContract& method) {
           const Routine& routine = *find_named(library.methods, method.name);
           return is_concrete(routine) && takes_one_step(routine);
         });
}

SequentialMachine::SequentialMachine(const Model& model, const Component& library,
                                     const Contract& contract, Strings& strings, int repeats,
                                     const Budget& budget)
    : model_(model), strings_(strings), most_repeats_(repeats), budget_(budget),
      first_cell_(model.statics.size(), SIZE_MAX) {
  for (const MethodContract& method : contract.methods)
    methods_.push_back(find_named(library.methods, method.name));
  for (const StaticId global : library.globals) {
    first_cell_[global] = initial_.cells.size();
    initial_.cells.resize(initial_.cells.size() + model.statics[global].shape.offsets.size());
  }
  initial_.collections.resize(library.collections.size());
  if (library.init) require_sequential(execute(*library.init, 0, initial_).has_returned);
}

CallOutcome SequentialMachine::run(const Step& step, MachineState& state) {
  const Operation& operation = *step.operation;
  locals_.assign(operation.arguments.begin(), operation.arguments.end());
  tid_ = operation.thread;
  return execute(*methods_[operation.method], step.choices, state);
}

CallOutcome SequentialMachine::execute(const Routine& routine, std::uint32_t choices,
                                       MachineState& state) {
  locals_.resize(routine.locals.size());
  repeats_.assign(routine.loops.size(), 0);
  CallOutcome outcome;
  int depth = 0;
  bool has_stepped = false;
  const auto yield = [&](LocalId target, Word value) {
    if (target >= 0) locals_[target] = value;
  };
  for (Label label = 0; label >= 0;) {
    if (++steps_ % 4096 == 0) budget_.poll();
    const Instruction& instruction = routine.code[label];
    label = instruction.next;
    std::visit(
        Overloaded{
            [&](const command::Assign& it) { yield(it.target, value_of(it.value)); },
            [&](const command::Choose& it) {
              require_sequential(outcome.choices < 32);
              yield(it.target, choices >> outcome.choices++ & 1);
            },
            [&](const command::Load& it) { yield(it.target, cell_at(it.address, state)); },
            [&](const command::Store& it) {
              cell_at(it.address, state) = value_of(it.value);
              has_stepped = true;
            },
            [&](const command::Collect& it) {
              yield(it.target, collect(it, state));
              has_stepped = true;
            },
            [&](const command::Call& it) {
              yield(it.target,
                    strings_.concat(value_of(it.arguments.at(0)), value_of(it.arguments.at(1))));
            },
            [&](const command::Assume& it) {
              if (value_of(it.condition) != 0) return;
              require_sequential(depth > 0 || !has_stepped);
              label = -1;
            },
            [&](const command::Assert& it) { require_sequential(value_of(it.condition) != 0); },
            [&](const command::Branch& it) {
              if (value_of(it.condition) == 0) label = it.otherwise;
            },
            [&](const command::BeginAtomic&) { ++depth; },
            [&](const command::EndAtomic&) { --depth; },
            [&](const command::EnterLoop& it) { repeats_[it.loop] = 0; },
            [&](const command::Repeat& it) {
              require_sequential(repeats_[it.loop]++ <
                                 repeat_limit(routine.loops[it.loop], most_repeats_));
            },
            [&](const command::Return& it) {
              outcome.has_returned = true;
              outcome.result = value_of(it.value);
              label = -1;
            },
            [](const command::Skip&) {},
            [](const command::Fence&) {},
            [](const command::Linked&) {},
            [](const command::New&) { throw NotSequential(); },
            [](const command::Sleepers&) { throw NotSequential(); },
            [](const command::Delete&) { throw NotSequential(); },
        },
        instruction.command);
  }
  return outcome;
}

Word SequentialMachine::value_of(const Expr& expr) const {
  switch (expr.kind) {
  case Expr::Kind::constant: return expr.value;
  case Expr::Kind::local: return locals_[expr.value];
  case Expr::Kind::tid: return tid_;
  case Expr::Kind::address: return 0;
  case Expr::Kind::select: return value_of(expr.operands[value_of(expr.operands[0]) != 0 ? 1 : 2]);
  case Expr::Kind::binary: break;
  }
  const Word left = value_of(expr.operands[0]);
  const Word right = value_of(expr.operands[1]);
  // An unlogged string differs from every other kind of word, and no more is known of it.
  const int unlogged =
      int(unlogged_string_words.contains(left)) + int(unlogged_string_words.contains(right));
  if (unlogged > (expr.op == Op::equal ? 1 : 0) && strings_.has_joined()) refuse_unlogged_string();
  return apply(expr.op, left, right);
}

Word& SequentialMachine::cell_at(const Expr& address, MachineState& state) const {
  const StaticId global = global_in(address);
  const std::vector<Word>& offsets = model_.statics[global].shape.offsets;
  const Word offset = value_of(address);
  const auto found = std::ranges::lower_bound(offsets, offset);
  require_sequential(first_cell_[global] != SIZE_MAX && found != offsets.end() && *found == offset);
  return state.cells[first_cell_[global] + std::size_t(found - offsets.begin())];
}

Word SequentialMachine::collect(const command::Collect& operation, MachineState& state) const {
  using enum command::Collect::Operation;
  auto& [items, entries] = state.collections[operation.collection];
  const auto kind = operation.operation;
  const Word key = value_of(operation.key);
  if (kind == head || kind == last || kind == drop_head || kind == drop_last)
    require_sequential(!items.empty());
  else if (kind != add_to_head && kind != add_to_tail && unlogged_string_words.contains(key) &&
           strings_.has_joined())
    refuse_unlogged_string();
  switch (kind) {
  case size: return Word(items.size() + entries.size());
  case head: return items.front();
  case last: return items.back();
  case contains: return Word(entries.contains(key));
  case get: require_sequential(entries.contains(key)); return entries[key];
  case clear:
    items.clear();
    entries.clear();
    break;
  case copy: state.collections[operation.collection] = state.collections[operation.source]; break;
  case drop_head: items.pop_front(); break;
  case drop_last: items.pop_back(); break;
  case add_to_head: items.push_front(key); break;
  case add_to_tail: items.push_back(key); break;
  case add: entries[key] = 0; break;
  case remove: entries.erase(key); break;
  case put: entries[key] = value_of(operation.value); break;
  case take: throw NotSequential();
  }
  return 0;
}

std::optional<std::vector<Operation>>
operations_of(const History& history, const Contract& contract, const SequentialMachine& machine) {
  std::vector<Operation> operations;
  std::unordered_map<int, std::size_t> running;
  for (int time = 0; time < int(history.actions.size()); ++time) {
    const InterfaceAction& action = history.actions[time];
    if (!action.transferred.empty()) return std::nullopt;
    if (action.is_call) {
      const auto method = find_named(contract.methods, action.method) - contract.methods.data();
      running[action.thread] = operations.size();
      operations.push_back({time, never, int(method), action.thread, action.values});
    }
    Operation& operation = operations[running.at(action.thread)];
    if (!action.is_call) {
      operation.ret = time;
      operation.result = action.values.empty() ? 0 : action.values.front();
    }

    const MethodContract& method = contract.methods[operation.method];
    for (std::size_t index = 0; index < operation.arguments.size(); ++index)
      if (!contains(machine.method(operation.method).locals[index].domain,
                    operation.arguments[index]))
        return std::nullopt;
    if (!holds_of(action.is_call ? method.precondition : method.postcondition, method, operation,
                  operation.result))
      return std::nullopt;
  }
  return operations;
}

} // namespace handoff::logs
