#include "models/passes/weak_guards.h"

#include "models/ir/limit.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <utility>

namespace handoff {
namespace {

/// The instruction that was at `label` moves to the end of the code.
void insert_before(Routine& routine, Label label, Command command, const SourcePos& pos) {
  Instruction moved =
      std::exchange(routine.code[label], {std::move(command), Label(routine.code.size()), pos});
  routine.code.push_back(std::move(moved));
}

command::Assert limit_unless(Expr condition, std::string_view what) {
  return {std::move(condition), std::string(beyond_limit) + std::string(what)};
}

/// A store to part of a cell is a block that merges its bytes in as it reaches memory. The thread's
/// later loads then see the other bytes as of that time, where x86 lets them see older ones. That
/// shows only if another thread changes the cell while the store waits in the buffer.
void guard_merge(Routine& routine, Label block, Label merge) {
  const Instruction it = routine.code[merge];
  const auto& load = std::get<command::Load>(it.command);
  const auto at_issue = LocalId(routine.locals.size());
  routine.locals.emplace_back();
  routine.code[merge].next = Label(routine.code.size());
  routine.code.push_back(
      {limit_unless(Expr::binary(Op::equal, Expr::local(at_issue), Expr::local(load.target)),
                    "a store to part of a cell that another thread writes meanwhile, under tso; "
                    "declare each part as a member of its own"),
       it.next, it.pos});
  insert_before(routine, block, command::Load{.target = at_issue, .address = load.address}, it.pos);
}

/// Gives whether the routine needed a guard.
bool add_guards(Routine& routine, MemoryModel model) {
  const std::vector<Label> blocks = outermost_blocks(routine);
  const std::vector<Instruction> code = routine.code;
  for (Label label = 0; label < Label(code.size()); ++label) {
    const Instruction& it = code[label];
    if (it.weak_caveat == WeakCaveat::none || blocks[label] < 0) continue;
    const auto stop = [&](std::string_view what) {
      insert_before(routine, label, limit_unless(Expr::constant(0), what), it.pos);
    };
    // An access to part of a cell always has a load.
    const auto* load = std::get_if<command::Load>(&it.command);
    const auto* block = std::get_if<command::BeginAtomic>(&code[blocks[label]].command);
    if (it.weak_caveat == WeakCaveat::non_temporal)
      stop("a non-temporal store under weak memory; use an ordinary one in its place");
    else if (load == nullptr || load->is_constant)
      continue;
    else if (model == MemoryModel::c11 && load->order != MemoryOrder::plain)
      stop("an atomic or volatile access to part of a cell, under c11; declare that part as a "
           "member of its own");
    else if (model == MemoryModel::tso && load->needs == command::Load::Needs::whole &&
             block != nullptr && block->fences == command::BeginAtomic::Fences::never)
      guard_merge(routine, blocks[label], label);
  }
  if (routine.code.size() == code.size()) return false;
  finish_routine(routine);
  return true;
}

} // namespace

std::optional<Component> with_weak_guards(const Component& component, MemoryModel model) {
  if (model == MemoryModel::sc) return std::nullopt;
  Component guarded = component;
  bool has_guards = false;
  for (auto* routines : {&guarded.methods, &guarded.threads})
    for (Routine& routine : *routines) has_guards |= add_guards(routine, model);
  return has_guards ? std::optional(std::move(guarded)) : std::nullopt;
}

} // namespace handoff
