#include "models/interpreter/interpreter.h"

#include "models/interpreter/commands.h"
#include "models/interpreter/weak_commands.h"
#include "models/passes/control_flow.h"

#include <bit>

namespace handoff::interpreter {
namespace {

/// Watches the repeats of one run of silent commands, which are deterministic.
class SilentLoopGuard {
public:
  Effect repeat(const Activation& activation) {
    if (activation.label == label_ && activation.locals == locals_)
      return Effect::stuck("loops for ever without another step");
    // Saving at powers of two finds a cycle of any length (Brent).
    if (std::has_single_bit(++repeats_)) {
      label_ = activation.label;
      locals_ = activation.locals;
    }
    return repeats_ > max_repeats ? Effect::cut("loops too long without another step") : Effect();
  }

private:
  static constexpr unsigned max_repeats = 1U << 22;

  unsigned repeats_ = 0;
  Label label_ = -1;
  std::vector<Word> locals_;
};

Heap zeroed_globals(const Problem& problem, const std::vector<Word>& layout) {
  Heap globals;
  for (const StaticId global : problem.subject->globals)
    for (const Word offset : problem.model->statics[global].shape.offsets)
      globals.push_back({layout[global] + offset, 0});
  std::sort(globals.begin(), globals.end());
  return globals;
}

} // namespace

std::variant<Configuration, std::string_view> Interpreter::start(const Heap& initial_state,
                                                                 const Heap& extra_state) const {
  const Component& subject = *problem_.subject;
  if (!satisfies(instance(subject.initially), initial_state))
    return "the initial state does not satisfy `initially`";
  const ClosedAssertion no_extra_state;
  if (!satisfies(instance(problem_.extra_state != nullptr ? *problem_.extra_state : no_extra_state),
                 extra_state))
    return "the extra initial state does not satisfy its assertion";

  Configuration first{.heap = zeroed_globals(problem_, layout_)};
  if (subject.stale_reads)
    for (const Cell& cell : first.heap) first.once_owned.push_back(cell.address);
  if (!receive(subject, initial_state, first).is_done() ||
      !receive(subject, extra_state, first).is_done())
    return "the parts of the initial state overlap";
  if (problem_.frame_base != nullptr) first.extra = extra_state;
  if (problem_.memory_model != MemoryModel::sc)
    first.weak_memory.emplace(problem_.memory_model, subject.stale_reads);
  first.collections.resize(subject.collections.size());
  if (subject.init) first.threads.emplace(0, activate(*subject.init, {}));
  for (std::size_t index = 0; index < subject.threads.size(); ++index)
    first.threads.emplace(int(index) + 1, activate(subject.threads[index], {}));
  return first;
}

Activation Interpreter::activate(const Routine& routine, std::vector<Word> arguments) const {
  Activation activation{.routine = &routine, .locals = std::move(arguments)};
  activation.locals.resize(routine.locals.size());
  if (options_.bounds_loops) activation.repeats.resize(routine.loops.size());
  return activation;
}

Effect Interpreter::perform(Configuration& configuration, const Move& move) const {
  if (!configuration.weak_memory || move.thread == 0) return dispatch(configuration, move);
  const std::vector<Word> once_owned = configuration.once_owned;
  return with_race(record_action(dispatch(configuration, move), move, once_owned, configuration),
                   configuration);
}

Effect Interpreter::dispatch(Configuration& configuration, const Move& move) const {
  if (configuration.excludes(move.thread))
    return Effect::stuck(configuration.atomic_depth > 0
                             ? "cannot move while another thread is in an atomic block"
                             : "cannot move before the initialiser has finished");
  if (move.kind == Move::Kind::call) return enter_method(configuration, move);
  const auto running = configuration.threads.find(move.thread);
  if (running == configuration.threads.end()) return Effect::stuck("has no more steps to take");
  if (move.kind == Move::Kind::wait) return wait(configuration, move.thread);
  const Instruction* at = &running->second.instruction();

  Effect effect =
      move.kind == Move::Kind::step ? step(configuration, move) : resume(configuration, move);
  if (effect.at == nullptr) effect.at = at;
  return effect;
}

Effect Interpreter::step(Configuration& configuration, const Move& move) const {
  const Activation& activation = configuration.threads.at(move.thread);
  if (activation.awaited != nullptr) return Effect::stuck("waits for its call to return");
  if (Effect silent = run_silently(configuration, move.thread); !silent.is_done()) return silent;

  const Instruction& event = activation.instruction();
  Effect effect = std::holds_alternative<command::Return>(event.command)
                      ? leave_routine(configuration, move.thread)
                  : std::holds_alternative<command::Call>(event.command)
                      ? call_out(configuration, move.thread)
                      : run_command(configuration, move);
  std::optional<WeakMemory>& weak = configuration.weak_memory;
  if (effect.is_done() && configuration.atomic_depth > 0 && !effect.action &&
      !(weak && weak->race())) {
    effect = run_silent_commands(configuration, move.thread, true);
    if (weak && move.thread != 0 && configuration.atomic_depth > 0 &&
        std::holds_alternative<command::Store>(activation.instruction().command))
      weak->expect_store();
  }
  if (effect.at == nullptr) effect.at = &event;
  return effect;
}

Effect Interpreter::run_silently(Configuration& configuration, int thread) const {
  return run_silent_commands(configuration, thread, false);
}

Effect Interpreter::run_silent_commands(Configuration& configuration, int thread,
                                        bool only_in_block) const {
  const Activation& activation = configuration.threads.at(thread);
  SilentLoopGuard guard;
  const Move silent{.thread = thread};
  while (!is_event(activation.instruction().command) &&
         (!only_in_block || configuration.atomic_depth > 0)) {
    const Instruction& instruction = activation.instruction();
    Effect effect = run_command(configuration, silent);
    if (effect.is_done() && std::holds_alternative<command::Repeat>(instruction.command))
      effect = guard.repeat(activation);
    if (effect.is_done()) continue;
    effect.at = &instruction;
    return effect;
  }
  return {};
}

Effect Interpreter::run_command(Configuration& configuration, const Move& move) const {
  const int thread = move.thread;
  Activation& activation = configuration.threads.at(thread);
  const Instruction& instruction = activation.instruction();
  const Scope scope = scope_of(activation, thread);
  if (options_.observer != nullptr) options_.observer->before(configuration, move);

  Effect effect =
      configuration.weak_memory && thread != 0
          ? transform_weakly(*problem_.subject, instruction, scope, move, configuration)
          : transform(*problem_.subject, instruction.command, scope, move.values, configuration);
  if (!effect.is_done()) return effect;
  activation.label = instruction.next;
  std::visit(Overloaded{
                 [&](const command::Branch& it) {
                   if (evaluate(it.condition, scope) == 0) activation.label = it.otherwise;
                 },
                 [&](const command::BeginAtomic&) {
                   ++configuration.atomic_depth;
                   configuration.atomic_thread = thread;
                 },
                 [&](const command::EndAtomic&) {
                   if (--configuration.atomic_depth == 0) configuration.atomic_thread = 0;
                 },
                 [&](const command::Linked& it) {
                   ++(it.is_call ? activation.linked_calls : activation.linked_returns);
                 },
                 [&](const command::EnterLoop& it) {
                   if (options_.bounds_loops) activation.repeats[it.loop] = 0;
                 },
                 [&](const command::Repeat& it) {
                   const int limit =
                       repeat_limit(activation.routine->loops[it.loop], problem_.bounds.unroll);
                   if (options_.bounds_loops && ++activation.repeats[it.loop] > limit)
                     effect = Effect::cut("repeats a loop more often than its bound allows");
                 },
                 [](const auto&) {},
             },
             instruction.command);
  if (options_.observer != nullptr) options_.observer->after(configuration, thread, instruction);
  return effect;
}

} // namespace handoff::interpreter
