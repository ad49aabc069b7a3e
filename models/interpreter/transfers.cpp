// Calls and returns, in the library-local and the client-local semantics.
#include "models/interpreter/commands.h"
#include "models/theory/ram.h"

#include <utility>

namespace handoff::interpreter {
namespace {

const MethodContract* method_of(const Contract* contract, std::string_view name) {
  return contract != nullptr ? find_named(contract->methods, name) : nullptr;
}

bool fits_parameters(const Routine& routine, const std::vector<Word>& arguments) {
  if (int(arguments.size()) != routine.parameters) return false;
  for (std::size_t index = 0; index < arguments.size(); ++index)
    if (!contains(routine.locals[index].domain, arguments[index])) return false;
  return true;
}

/// Takes out of the heap the part that satisfies the assertion, which precision makes unique.
Effect give_up(const AssertionInstance& instance, InterfaceAction action, Heap& heap,
               std::vector<Word>& slots) {
  Matches matches = satisfying_substates(instance, heap);
  Effect effect;
  if (!matches.found.empty()) {
    action.transferred = std::move(matches.found.front().state);
    slots = std::move(matches.found.front().slots);
    heap = RamPi::subtract(heap, action.transferred).value();
  } else if (matches.is_complete) {
    effect =
        Effect::fault(ViolationKind::missing_ownership,
                      action.is_call ? "precondition" : "postcondition", matches.shortfall.cell);
    effect.clause = matches.shortfall.pos;
  } else {
    return Effect::cut("hands over a state whose predicate is nested too deeply to decide");
  }
  effect.action = std::move(action);
  return effect;
}

/// The first cell of `part` that `whole` does not have in that share with that value.
Cell first_missing(const Heap& whole, const Heap& part) {
  for (const Cell& cell : part)
    if (!RamPi::subtract(whole, {cell})) return cell;
  return {};
}

} // namespace

AssertionInstance Interpreter::instance(const Assertion& assertion, std::vector<Word> slots,
                                        int thread) const {
  return {problem_.model, &assertion, std::move(slots),
          thread,         layout_,    problem_.bounds.predicate_depth()};
}

AssertionInstance Interpreter::instance(const ClosedAssertion& assertion) const {
  return instance(assertion.body, std::vector<Word>(assertion.slots), 0);
}

AssertionInstance Interpreter::precondition(const MethodContract& method,
                                            std::vector<Word> arguments, int thread) const {
  arguments.resize(method.slots);
  return instance(method.precondition, std::move(arguments), thread);
}

AssertionInstance Interpreter::postcondition(const MethodContract& method, std::vector<Word> slots,
                                             const std::vector<Word>& result, int thread) const {
  slots[method.result_slot()] = method.has_result && !result.empty() ? result.front() : 0;
  return instance(method.postcondition, std::move(slots), thread);
}

Effect Interpreter::enter_method(Configuration& configuration, const Move& move) const {
  if (move.thread < 1) return Effect::stuck("is not a thread that can call");
  if (configuration.threads.contains(move.thread))
    return Effect::stuck("has not returned from its last call");
  const MethodContract* contract = method_of(problem_.offers, move.method);
  const Routine* routine = find_named(problem_.subject->methods, move.method);
  if (contract == nullptr || routine == nullptr)
    return Effect::stuck("calls a method that the library does not offer");
  if (!fits_parameters(*routine, move.values))
    return Effect::stuck("passes arguments that do not fit the parameters");
  std::optional<std::vector<Word>> slots;
  for (Match& way :
       satisfying_substates(precondition(*contract, move.values, move.thread), move.state).found)
    if (way.state == move.state && (!slots || contract->bound_in(way.slots) == move.bound))
      slots = std::move(way.slots);
  if (!slots) return Effect::stuck("hands over a state that does not satisfy the precondition");
  if (Effect received = receive(*problem_.subject, move.state, configuration); !received.is_done())
    return received;

  Activation& activation = configuration.threads[move.thread] = activate(*routine, move.values);
  activation.contract = contract;
  activation.slots = std::move(*slots);
  InterfaceAction action{move.thread, true, move.method, move.values, move.state};
  Effect effect = track_extra_state(configuration, activation, action);
  effect.action = std::move(action);
  return effect;
}

Effect Interpreter::leave_routine(Configuration& configuration, int thread) const {
  Activation activation = std::move(configuration.threads.extract(thread).mapped());
  if (activation.contract == nullptr) return {};
  const MethodContract& contract = *activation.contract;
  InterfaceAction action{thread, false, contract.name};
  if (contract.has_result)
    action.values = {evaluate(std::get<command::Return>(activation.instruction().command).value,
                              scope_of(activation, thread))};
  const AssertionInstance promised =
      postcondition(contract, activation.slots, action.values, thread);
  Effect given = give_up(promised, std::move(action), configuration.heap, activation.slots);
  if (!given.is_done()) return given;
  Effect effect = track_extra_state(configuration, activation, *given.action);
  effect.action = std::move(given.action);
  return effect;
}

Effect Interpreter::call_out(Configuration& configuration, int thread) const {
  Activation& activation = configuration.threads.at(thread);
  const auto& call = std::get<command::Call>(activation.instruction().command);
  activation.awaited = method_of(problem_.uses, call.method);
  if (activation.awaited == nullptr) return Effect::stuck("calls a method that has no contract");
  InterfaceAction action{thread, true, call.method,
                         evaluate_all(call.arguments, scope_of(activation, thread))};
  const AssertionInstance required = precondition(*activation.awaited, action.values, thread);
  Effect effect =
      give_up(required, std::move(action), configuration.heap, activation.awaited_slots);
  effect.is_of_callee = true;
  return effect;
}

Effect Interpreter::resume(Configuration& configuration, const Move& move) const {
  Activation& activation = configuration.threads.at(move.thread);
  if (activation.awaited == nullptr) return Effect::stuck("has made no call that could return");
  const MethodContract& contract = *std::exchange(activation.awaited, nullptr);
  if (move.values.size() != (contract.has_result ? 1 : 0))
    return Effect::stuck("gets a result that does not fit the method");
  if (!satisfies(postcondition(contract, std::exchange(activation.awaited_slots, {}), move.values,
                               move.thread),
                 move.state))
    return Effect::stuck("gets a result and a state that do not satisfy the postcondition");
  Effect effect = receive(*problem_.subject, move.state, configuration);
  if (!effect.is_done()) return effect;

  const Instruction& call = activation.instruction();
  if (const LocalId target = std::get<command::Call>(call.command).target; target >= 0)
    activation.locals[target] = contract.has_result ? move.values.front() : 0;
  activation.label = call.next;
  effect.action = {move.thread, false, contract.name, move.values, move.state};
  effect.is_of_callee = true;
  return effect;
}

// Condition 4 of the frame rule evaluates the history of what the base contract does not ask for.
Effect Interpreter::track_extra_state(Configuration& configuration, Activation& activation,
                                      const InterfaceAction& action) const {
  if (problem_.frame_base == nullptr) return {};
  const MethodContract* base = method_of(problem_.frame_base, action.method);
  Heap beyond = action.transferred;
  if (base == nullptr || !give_up(action.is_call ? precondition(*base, action.values, action.thread)
                                                 : postcondition(*base, activation.base_slots,
                                                                 action.values, action.thread),
                                  action, beyond, activation.base_slots)
                              .is_done())
    return Effect::fault(ViolationKind::frame, "has no part that satisfies the base contract");

  std::optional<Heap> extra = action.is_call ? RamPi::compose(configuration.extra, beyond)
                                             : RamPi::subtract(configuration.extra, beyond);
  if (extra) {
    configuration.extra = std::move(*extra);
    return {};
  }
  if (!action.is_call)
    return Effect::fault(ViolationKind::frame, {}, first_missing(configuration.extra, beyond));
  return Effect::fault(ViolationKind::frame, {},
                       *std::find_if(beyond.begin(), beyond.end(), [&](const Cell& cell) {
                         return !RamPi::compose(configuration.extra, {cell});
                       }));
}

} // namespace handoff::interpreter
