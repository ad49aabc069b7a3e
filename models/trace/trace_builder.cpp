#include "models/trace/trace_builder.h"

#include "models/interpreter/cells.h"
#include "models/interpreter/commands.h"
#include "models/interpreter/weak_commands.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"
#include "models/theory/order_names.h"
#include "models/theory/ram.h"
#include "models/trace/weak_notes.h"

#include <fmt/core.h>

#include <utility>

namespace handoff::interpreter {
namespace {

std::string with_commas(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) text += (text.empty() ? "" : ", ") + item;
  return text;
}

std::string with_values(std::string text, std::span<const Word> values) {
  for (const Word value : values)
    if (const std::size_t place = text.find("{}"); place != std::string::npos)
      text.replace(place, 2, std::to_string(value));
  return text;
}

std::vector<Cell> changed_cells(const Heap& before, const Heap& after) {
  std::vector<Cell> changed;
  std::set_difference(after.begin(), after.end(), before.begin(), before.end(),
                      std::back_inserter(changed));
  for (const Cell& cell : before)
    if (find_cell(after, cell.address) == nullptr)
      changed.push_back({cell.address, cell.value, Share()});
  std::sort(changed.begin(), changed.end());
  return changed;
}

} // namespace

void TraceBuilder::started(const Configuration& configuration) {
  trace_.subject_is_client = problem_.subject->is_client;
  trace_.initial_heap = told_heap_ = configuration.heap;
  if (!trace_.subject_is_client)
    trace_.history.footprint =
        RamPi::compose(schedule_.initial_state, schedule_.extra_state).value();
  naming_.note_transfer(configuration.heap, {});
  provenance_.note_start(configuration.heap, schedule_.extra_state);
}

void TraceBuilder::ended(const Configuration& configuration) {
  const std::optional<WeakMemory>& memory = configuration.weak_memory;
  if (!memory) return;
  if (!trace_.subject_is_client)
    trace_.history.precedence = memory->precedence(trace_.history.actions.size());
  add_weak_notes(trace_, *problem_.model, *memory, step_of_event_, naming_);
}

/// The cell stays lost, so the first step after which it is has lost it.
void TraceBuilder::found_lost() {
  if (!losing_step_ && !trace_.steps.empty()) losing_step_ = int(trace_.steps.size()) - 1;
}

Trace TraceBuilder::finish(std::optional<ViolationKind> fault) {
  trace_.blocks = naming_.blocks();
  trace_.pointers = naming_.pointers_in(trace_);
  if (fault == ViolationKind::leak)
    explain_leak(trace_, schedule_.lost_cell.value(), losing_step_, naming_);
  else if (fault == ViolationKind::hang || fault == ViolationKind::not_lock_free)
    explain_cycle(trace_, *fault, uses_, naming_);
  else
    trace_.cycle_start.reset();
  return std::move(trace_);
}

void TraceBuilder::before(const Configuration& configuration, const Move& move) {
  const int thread = move.thread;
  const Activation& activation = configuration.threads.at(thread);
  const Command& command = activation.instruction().command;
  operands_.clear();
  for_each_operand(command, [&](const Expr& operand) {
    operands_.push_back(evaluate(operand, {activation.locals, thread, schedule_.layout}));
  });
  const auto* load = std::get_if<command::Load>(&command);
  reads_stale_ = load != nullptr && (is_stale(*load, operands_[0], configuration) ||
                                     reads_former_cell(*load, operands_[0], move, configuration));
  if (load != nullptr || std::holds_alternative<command::Store>(command))
    naming_.note_access(operands_[0], activation.instruction().text);
  if (load != nullptr && !load->is_constant) use_.addresses.push_back(operands_[0]);
  woken_ = move.values;
  was_asleep_ = !activation.sleeps_on.empty();
}

void TraceBuilder::after(const Configuration& configuration, int thread, const Instruction& done) {
  const Command& command = done.command;
  if (std::holds_alternative<command::BeginAtomic>(command) && !primitive_ && !done.text.empty())
    primitive_ = {&done, configuration.atomic_depth};
  if (primitive_) {
    primitive_->has_branched |= std::holds_alternative<command::Branch>(command);
    primitive_->has_waited |= std::holds_alternative<command::Assume>(command);
  }
  tell_command(configuration, thread, done);
  if (primitive_ && configuration.atomic_depth < primitive_->depth)
    tell_primitive(configuration, thread);
  if (const LocalId target = target_of(command); target >= 0)
    note_local(configuration.threads.at(thread), thread, target);
}

void TraceBuilder::tell_command(const Configuration& configuration, int thread,
                                const Instruction& done) {
  const LocalId target = target_of(done.command);
  const Word result = target >= 0 ? configuration.threads.at(thread).locals[target] : 0;
  const auto tell = [&](std::string text) {
    if (!primitive_) add_step(configuration, thread, done.pos, std::move(text));
  };
  const auto tell_result = [&](const std::string& text) {
    tell(target >= 0 ? text + " = " + naming_.value(result, text) : text);
  };
  std::visit(
      Overloaded{
          [&](const command::Load&) { tell_access(configuration, thread, done); },
          [&](const command::Store&) { tell_access(configuration, thread, done); },
          [&](const command::Choose&) { tell_result(done.text.empty() ? "nondet()" : done.text); },
          [&](const command::Collect& it) { tell_result(operation_text(it)); },
          [&](const command::Sleepers& it) {
            if (it.operation == command::Sleepers::Operation::wake)
              use_ = {StepUse::Kind::wakes, {operands_[0]}};
            tell(sleepers_text(it, result));
          },
          [&](const command::Fence& it) {
            if (configuration.weak_memory) tell(fmt::format("fence [{}]", name_of(it.order)));
          },
          [&](const command::New& it) {
            naming_.note_allocation(result, it.shape);
            for (const Word offset : it.shape.offsets)
              provenance_.note_allocation(result + offset, thread, done.pos);
            tell("allocate " + naming_.plain_value(result));
          },
          [&](const command::Delete& it) {
            for (const Word offset : it.shape.offsets)
              provenance_.note_deletion(operands_[0] + offset, thread, done.pos);
            tell("delete " + naming_.plain_value(operands_[0]));
          },
          [&](const command::Linked& it) {
            TraceStep& step = add_step(configuration, thread, done.pos,
                                       action_text(it.is_call, it.method, operands_));
            step.kind = it.is_call ? TraceStep::Kind::call : TraceStep::Kind::ret;
            step.method = it.method;
          },
          [](const auto&) {},
      },
      done.command);
}

void TraceBuilder::tell_access(const Configuration& configuration, int thread,
                               const Instruction& done) {
  const auto* load = std::get_if<command::Load>(&done.command);
  const Word value =
      load != nullptr ? configuration.threads.at(thread).locals[load->target] : operands_[1];
  const std::string place = place_text(done);
  std::string text = place;
  if (naming_.is_static(operands_[0]) && naming_.cell(operands_[0]) != place)
    text += " (" + naming_.cell(operands_[0]) + ")";
  text += " = " + naming_.value(value, place);
  if (reads_stale_) text += " (stale)";
  if (primitive_)
    (load != nullptr ? primitive_->reads : primitive_->writes).push_back(std::move(text));
  else
    add_step(configuration, thread, done.pos, (load != nullptr ? "read " : "write ") + text);
}

void TraceBuilder::tell_primitive(const Configuration& configuration, int thread) {
  const Primitive primitive = *std::exchange(primitive_, std::nullopt);
  std::string text = primitive.begin->text;
  if (!primitive.has_waited && !primitive.reads.empty()) {
    if (!primitive.has_branched)
      text += " finds " + with_commas(primitive.reads);
    else
      text += primitive.writes.empty() ? " fails: " + with_commas(primitive.reads) : " succeeds";
  }
  add_step(configuration, thread, primitive.begin->pos, std::move(text));
}

void TraceBuilder::moved(const Configuration& configuration, int thread, const Effect& effect) {
  const bool has_faulted = effect.status == Effect::Status::faulted;
  if (effect.awaited) return tell_wait(configuration, thread, effect);
  if (!effect.action && !has_faulted) return;
  if (has_faulted && effect.kind == ViolationKind::data_race)
    return tell_race(configuration, thread, effect);
  const std::string deed = effect.action ? tell_action(configuration, thread, effect)
                                         : tell_failed_command(configuration, thread, effect);
  if (!has_faulted) return;
  trace_.fault = {effect.kind, provenance_.explain(effect, thread, deed, configuration),
                  trace_.steps.back().pos,
                  effect.cell ? std::optional(effect.cell->address) : std::nullopt};
}

void TraceBuilder::tell_wait(const Configuration& configuration, int thread, const Effect& wait) {
  const Instruction& at = *wait.at;
  const bool sleeps = is<command::Sleepers>(at);
  use_ = {sleeps ? StepUse::Kind::sleeps : StepUse::Kind::waits, wait.awaited.value()};
  std::string text = "waits at " + (at.text.empty() ? "an atomic block" : at.text);
  if (sleeps) text = "sleeps on " + naming_.plain_value(use_.addresses.front());
  if (is<command::Repeat>(at)) text = "loops without an access";
  add_step(configuration, thread, at.pos, std::move(text));
}

/// A command that races has been told already, unless it is part of a primitive. The sentence comes
/// with the notes.
void TraceBuilder::tell_race(const Configuration& configuration, int thread, const Effect& fault) {
  if (fault.action) tell_action(configuration, thread, fault);
  if (primitive_) add_step(configuration, thread, primitive_->begin->pos, primitive_->begin->text);
  trace_.fault = {fault.kind, "", trace_.steps.back().pos, fault.cell.value().address};
}

std::string TraceBuilder::tell_action(const Configuration& configuration, int thread,
                                      const Effect& effect) {
  const InterfaceAction& action = *effect.action;
  const auto running = configuration.threads.find(thread);
  const SourcePos pos = effect.at != nullptr ? effect.at->pos : running->second.routine->pos;
  naming_.note_transfer(action.transferred, action.values);
  naming_.note_types(action);
  provenance_.note_action(action, effect.is_of_callee, pos);
  if (action.is_call && !effect.is_of_callee) locals_[thread].clear();

  const std::string text = action_text(action.is_call, action.method, action.values);
  TraceStep& step = add_step(configuration, thread, pos, text);
  step.kind = action.is_call ? TraceStep::Kind::call : TraceStep::Kind::ret;
  step.method = action.method;
  step.transferred = action.transferred;
  const bool took_place = effect.is_done() || effect.kind == ViolationKind::frame;
  if (took_place && effect.is_of_callee == trace_.subject_is_client) {
    step.action = int(trace_.history.actions.size());
    trace_.history.actions.push_back(action);
  }

  if (action.is_call && !effect.is_of_callee)
    for (LocalId local = 0; local < LocalId(action.values.size()); ++local)
      note_local(running->second, thread, local);
  if (!action.is_call && effect.is_of_callee && target_of(effect.at->command) >= 0)
    note_local(running->second, thread, target_of(effect.at->command));
  return action.is_call ? text + " is called" : text;
}

std::string TraceBuilder::tell_failed_command(const Configuration& configuration, int thread,
                                              const Effect& fault) {
  const Instruction& failed = *fault.at;
  std::string deed;
  std::string text;
  std::visit(
      Overloaded{
          [&](const command::Load& it) {
            if (it.failure.empty())
              text = "read " + (deed = place_text(failed));
            else
              text = deed = with_values(it.failure, std::span(operands_).subspan(1));
          },
          [&](const command::Store&) { text = "write " + (deed = place_text(failed)); },
          [&](const command::Delete&) { text = "delete " + naming_.plain_value(operands_[0]); },
          [&](const command::Collect& it) {
            text = operation_text(it);
            deed = fmt::format("{} {}", text, fault.why);
          },
          [&](const auto&) { text = deed = fault.why; },
      },
      failed.command);
  if (primitive_ && fault.kind == ViolationKind::unsafe_access) text = primitive_->begin->text;
  add_step(configuration, thread, failed.pos, std::move(text));
  return deed;
}

TraceStep& TraceBuilder::add_step(const Configuration& configuration, int thread,
                                  const SourcePos& pos, std::string text) {
  last_step_[thread] = trace_.steps.size();
  if (const auto& memory = configuration.weak_memory)
    step_of_event_.resize(memory->graph().events.size(), int(trace_.steps.size()));
  trace_.steps.push_back({.thread = thread,
                          .pos = pos,
                          .text = std::move(text),
                          .changed = changed_cells(told_heap_, configuration.heap),
                          .locals = locals_[thread]});
  told_heap_ = configuration.heap;
  uses_.push_back(std::exchange(use_, {}));
  return trace_.steps.back();
}

// Silent assignments belong to the step before them: `n = top` is one step to the user.
void TraceBuilder::note_local(const Activation& activation, int thread, LocalId local) {
  const std::string& name = activation.routine->locals[local].name;
  if (name.empty()) return;
  std::vector<LocalValue>& known = locals_[thread];
  auto entry = std::find_if(known.begin(), known.end(),
                            [&](const LocalValue& other) { return other.name == name; });
  if (entry == known.end()) entry = known.insert(entry, {name});
  entry->value = activation.locals[local];
  if (const auto last = last_step_.find(thread); last != last_step_.end() && !primitive_)
    trace_.steps[last->second].locals = known;
}

} // namespace handoff::interpreter
