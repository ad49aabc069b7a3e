// Emitting instructions and patching the edges between them.
#include "frontend/own/lower/code_builder.h"

#include "models/ir/arithmetic.h"
#include "models/passes/control_flow.h"
#include "models/passes/temporaries.h"

namespace handoff::language {
namespace {

[[noreturn]] void refuse_effect(const Command& command, SourcePos pos, const std::string& text) {
  if (!std::holds_alternative<command::Load>(command))
    fail(pos, "an assertion or a constant cannot have an effect");
  fail(pos, "an assertion or a constant cannot read '{0}'; the address of that cell is '&{0}'",
       text);
}

} // namespace

void append(Exits& exits, Exits more) {
  if (exits.size() < more.size()) std::swap(exits, more);
  exits.insert(exits.end(), more.begin(), more.end());
}

CodeBuilder::CodeBuilder(Expansion& expansion, SourcePos pos) : expansion_(expansion) {
  routine_.pos = pos;
  add(command::Skip{}, pos);
}

LocalId CodeBuilder::local(std::string name) {
  routine_.locals.push_back({std::move(name)});
  slots_.push_back(-1);
  last_assigned_.push_back(-1);
  return LocalId(slots_.size() - 1);
}

LocalId CodeBuilder::temporary() {
  const LocalId id = local("");
  slots_[id] = slots_in_use_++;
  return id;
}

Label CodeBuilder::add(Command command, SourcePos pos, std::string text) {
  const auto label = Label(routine_.code.size());
  pos.inlined = inlined;
  routine_.code.push_back({std::move(command), -1, pos, std::move(text)});
  jump(label);
  open_.push_back({label});
  return label;
}

void CodeBuilder::count_instruction(SourcePos pos) {
  expansion_.spend(1, pos);
  if (++instructions_ > max_routine_instructions)
    fail(routine_.pos, "with helpers inlined, this has more instructions than the limit of {}",
         max_routine_instructions);
}

void CodeBuilder::emit(Command command, SourcePos pos, std::string text, OrderSource source) {
  if (!is_reachable()) return;
  if (is_pure) refuse_effect(command, pos, text);
  count_instruction(pos);
  ++effects_;
  const LocalId target = target_of(command);
  const bool is_last = std::holds_alternative<command::Return>(command);
  const Label label = add(std::move(command), pos, std::move(text));
  routine_.code[label].order_source = source;
  if (target >= 0) last_assigned_[target] = label;
  if (is_last) open_.clear();
}

void CodeBuilder::assign(LocalId target, Expr value, SourcePos pos) {
  emit(command::Assign{target, std::move(value)}, pos);
}

Expr CodeBuilder::simple(Expr value, SourcePos pos) {
  if (value.operands.empty()) return value;
  const LocalId target = temporary();
  assign(target, std::move(value), pos);
  return Expr::local(target);
}

Exits CodeBuilder::branch(Expr condition, SourcePos pos) {
  if (!is_reachable()) return {};
  if (condition.is_constant()) return condition.value == 0 ? take() : Exits{};
  count_instruction(pos);
  return {{add(command::Branch{as_test(std::move(condition)), -1}, pos), true}};
}

Label CodeBuilder::mark(SourcePos pos) {
  count_instruction(pos);
  if (++marks_ > max_routine_loops)
    fail(routine_.pos, "with helpers inlined, this has more loops and labels than the limit of {}",
         max_routine_loops);
  ++effects_;
  return add(command::Skip{}, pos);
}

void CodeBuilder::jump(Label target) {
  for (const auto [from, is_otherwise] : open_) {
    Instruction& source = routine_.code[from];
    (is_otherwise ? std::get<command::Branch>(source.command).otherwise : source.next) = target;
  }
  open_.clear();
}

CodeBuilder::Checkpoint CodeBuilder::checkpoint(SourcePos pos) {
  return {is_reachable() ? add(command::Skip{}, pos) : -1, effects_};
}

bool CodeBuilder::rewind(Checkpoint checkpoint) {
  if (checkpoint.effects != effects_) return false;
  open_.clear();
  if (checkpoint.label < 0) return true;
  routine_.code.resize(checkpoint.label + 1);
  open_.push_back({checkpoint.label});
  return true;
}

CodeBuilder::Held CodeBuilder::hold(Expr value, SourcePos pos) {
  const bool can_change = value.kind == Expr::Kind::local || !value.operands.empty();
  return {std::move(value), can_change ? checkpoint(pos) : Checkpoint{}};
}

Expr CodeBuilder::release(Held held) {
  const Label label = held.since.label;
  if (label < 0 || held.since.effects == effects_) return std::move(held.value);
  bool has_changed = false;
  expansion_.spend(node_count(held.value) / 16, routine_.code[label].pos);
  for_each_node(held.value, [&](const Expr& node) {
    has_changed |= node.kind == Expr::Kind::local && last_assigned_[node.value] > label;
  });
  if (!has_changed) return std::move(held.value);
  // No temporary, whose slot a helper may have used in the meantime.
  const LocalId copy = local("");
  routine_.code[label].command = command::Assign{copy, std::move(held.value)};
  return Expr::local(copy);
}

Routine CodeBuilder::finish(std::string name, int parameters, bool has_result) {
  routine_.name = std::move(name);
  routine_.parameters = parameters;
  routine_.has_result = has_result;
  remove_temporaries(routine_, slots_);
  // The analysis of loops keeps facts on each local at each instruction, and runs constant loops.
  if (marks_ > 0)
    expansion_.spend(instructions_ * (Word(routine_.locals.size()) + marks_) / 8, routine_.pos);
  finish_routine(routine_);
  for (const Loop& loop : routine_.loops) expansion_.spend(loop.constant_trips, loop.pos);
  return std::move(routine_);
}

} // namespace handoff::language
