#include "models/interpreter/weak_commands.h"

#include "models/interpreter/cells.h"
#include "models/interpreter/commands.h"

#include <algorithm>

namespace handoff::interpreter {
namespace {

/// Ownership is judged first, as under sequential consistency. Then the command becomes events.
class WeakTransformer {
public:
  WeakTransformer(const Component& subject, const Instruction& instruction, const Scope& scope,
                  const Move& move, Configuration& configuration)
      : subject_(subject), at_(instruction), scope_(scope), move_(move),
        configuration_(configuration), memory_(configuration.weak_memory.value()) {}

  Effect operator()(const command::Load& it) {
    const Word address = evaluate(it.address, scope_);
    Word& target = configuration_.threads.at(move_.thread).locals[it.target];
    const bool is_gone = is_stale(it, address, configuration_);
    if (is_gone) memory_.note_lost(address);
    if (reads_former_cell(it, address, move_, configuration_)) {
      if (move_.values.empty())
        return Effect::stuck("reads a stale cell, and the run gives no value");
      target = move_.values.front();
      memory_.load_any(move_.thread, at_, address, target, move_.lag);
      return {};
    }
    // Otherwise it overtakes the loss of its cell.
    if (!is_gone || !memory_.keeps_lost_cells())
      if (Effect effect = as_under_sc(); !effect.is_done() || it.is_constant || is_gone)
        return effect;
    const std::optional<Word> value = memory_.load(move_.thread, at_, address, target, move_.lag);
    if (!value) return Effect::stuck("reads from a write that its cell does not have");
    target = *value;
    return {};
  }

  Effect operator()(const command::Store& it) {
    Cell* cell = find_cell(configuration_.heap, evaluate(it.address, scope_));
    if (cell == nullptr) return as_under_sc();
    const Word latest = cell->value;
    Effect effect = as_under_sc();
    if (!effect.is_done()) return effect;
    if (!memory_.store(move_.thread, at_, cell->address, latest, cell->value, move_.lag))
      return Effect::stuck("stores before the first write of its cell");
    if (move_.lag > 0) cell->value = latest;
    return effect;
  }

  Effect operator()(const command::New& it) {
    const std::vector<Word> once_owned = configuration_.once_owned;
    Effect effect = as_under_sc();
    if (!effect.is_done()) return effect;
    for (const Word offset : it.shape.offsets) {
      const Cell& cell = *place_of_cell(configuration_.heap, move_.values.front() + offset);
      memory_.allocate(move_.thread, at_, cell,
                       std::ranges::binary_search(once_owned, cell.address));
    }
    return effect;
  }

  Effect operator()(const command::Delete& it) {
    Heap cells;
    for (const Word offset : it.shape.offsets)
      if (const Cell* cell = find_cell(configuration_.heap, evaluate(it.address, scope_) + offset))
        cells.push_back(*cell);
    Effect effect = as_under_sc();
    if (effect.is_done())
      for (const Cell& cell : cells) memory_.deallocate(move_.thread, at_, cell);
    return effect;
  }

  Effect operator()(const command::Collect& /*operation*/) {
    memory_.use_collection(move_.thread, at_);
    return as_under_sc();
  }

  Effect operator()(const command::Fence& /*fence*/) {
    memory_.fence(move_.thread, at_);
    return {};
  }

  Effect operator()(const command::BeginAtomic& begin) {
    if (configuration_.atomic_depth == 0) memory_.begin_block(begin);
    return {};
  }

  Effect operator()(const command::EndAtomic& /*end*/) {
    if (configuration_.atomic_depth == 1) memory_.end_block();
    return {};
  }

  template <class Local>
  Effect operator()(const Local& /*unused*/) {
    return as_under_sc();
  }

private:
  Effect as_under_sc() {
    return transform(subject_, at_.command, scope_, move_.values, configuration_);
  }

  const Component& subject_;
  const Instruction& at_;
  const Scope& scope_;
  const Move& move_;
  Configuration& configuration_;
  WeakMemory& memory_;
};

} // namespace

Effect transform_weakly(const Component& subject, const Instruction& instruction,
                        const Scope& scope, const Move& move, Configuration& configuration) {
  return std::visit(WeakTransformer(subject, instruction, scope, move, configuration),
                    instruction.command);
}

Effect record_action(Effect effect, const Move& move, const std::vector<Word>& once_owned,
                     Configuration& configuration) {
  if (!effect.is_done() || !effect.action) return effect;
  WeakMemory& memory = configuration.weak_memory.value();
  if (move.kind == Move::Kind::step)
    memory.give(*effect.action, configuration.heap);
  else if (!memory.receive(*effect.action, move.synchronises_with, configuration.heap, once_owned))
    return Effect::stuck("synchronises with a return that has not happened");
  return effect;
}

Effect with_race(Effect effect, const Configuration& configuration) {
  const WeakMemory& memory = configuration.weak_memory.value();
  if (!memory.race()) return effect;
  const EventOrigin& later = memory.origins()[memory.race()->later];
  effect.status = Effect::Status::faulted;
  effect.kind = ViolationKind::data_race;
  effect.cell = Cell{later.address};
  if (later.at != nullptr) effect.at = later.at;
  return effect;
}

bool reads_former_cell(const command::Load& load, Word address, const Move& move,
                       const Configuration& configuration) {
  const std::optional<WeakMemory>& memory = configuration.weak_memory;
  return memory && load.needs == command::Load::Needs::former_share &&
         (memory->model() == MemoryModel::c11 || !move.values.empty()) &&
         memory->may_see_former_cell(move.thread, address, move.lag);
}

} // namespace handoff::interpreter
