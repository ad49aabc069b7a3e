#include "mutants.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <set>

namespace handoff::differential {
namespace {

template <class Kind>
bool has_kind(const Routine& routine, Label label) {
  return std::holds_alternative<Kind>(routine.code[label].command);
}

/// The labels of the innermost atomic block that begins here, with its ends. Empty if it is no such
/// block.
std::set<Label> block_at(const Routine& routine, Label begin) {
  if (!has_kind<command::BeginAtomic>(routine, begin)) return {};
  std::set<Label> block{begin};
  for (std::vector<Label> work{routine.code[begin].next}; !work.empty();) {
    const Label label = work.back();
    work.pop_back();
    if (has_kind<command::BeginAtomic>(routine, label)) return {};
    if (block.insert(label).second && !has_kind<command::EndAtomic>(routine, label))
      for (const Label next : successors(routine.code[label])) work.push_back(next);
  }
  return block;
}

template <class... Kinds>
bool skip_in_block(Routine& routine, const std::set<Label>& block) {
  bool has_skipped = false;
  for (const Label label : block)
    if ((has_kind<Kinds>(routine, label) || ...)) {
      routine.code[label].command = command::Skip{};
      has_skipped = true;
    }
  return has_skipped;
}

bool split_atomic_block(Routine& routine, Label label) {
  return skip_in_block<command::BeginAtomic, command::EndAtomic>(routine, block_at(routine, label));
}

bool drop_lock(Routine& routine, Label label) {
  return skip_in_block<command::Assume>(routine, block_at(routine, label));
}

bool make_cas_a_store(Routine& routine, Label label) {
  if (routine.code[label].text.empty()) return false;
  bool is_changed = false;
  for (const Label inner : block_at(routine, label))
    for_each_operand_node(routine.code[inner].command, [&](Expr& node) {
      if (!node.is(Op::equal)) return;
      node = Expr::constant(1);
      is_changed = true;
    });
  return is_changed;
}

bool drop_store(Routine& routine, Label label) {
  return skip_in_block<command::Store>(routine, {label});
}

/// Moves a store to `after`, and keeps its operands in new locals until then.
void delay_store(Routine& routine, Label label, Label after, bool keeps_original) {
  Instruction late = routine.code[label];
  const auto add = [&](Instruction instruction) {
    routine.code.push_back(std::move(instruction));
    return Label(routine.code.size()) - 1;
  };
  Label next = keeps_original ? add(late) : late.next;
  for_each_operand(late.command, [&](Expr& operand) {
    const auto saved = LocalId(routine.locals.size());
    routine.locals.emplace_back();
    next = add({command::Assign{saved, operand}, next, late.pos});
    operand = Expr::local(saved);
  });
  routine.code[label] = {command::Skip{}, next};
  late.next = routine.code[after].next;
  const Label moved = add(std::move(late));
  routine.code[after].next = moved;
}

bool swap_stores(Routine& routine, Label label) {
  if (!has_kind<command::Store>(routine, label)) return false;
  Label second = routine.code[label].next;
  while (has_kind<command::Assign>(routine, second) || has_kind<command::Load>(routine, second))
    second = routine.code[second].next;
  if (!has_kind<command::Store>(routine, second)) return false;
  delay_store(routine, label, second, false);
  return true;
}

/// Makes a store again after the next atomic block, which may have published its cell.
bool touch_after_handing_over(Routine& routine, Label label) {
  if (!has_kind<command::Store>(routine, label)) return false;
  Label end = label;
  while (!has_kind<command::EndAtomic>(routine, end)) {
    if (routine.code[end].next <= end) return false;
    end = routine.code[end].next;
  }
  delay_store(routine, label, end, true);
  return true;
}

bool drop_increment(Routine& routine, Label label) {
  Expr* value = nullptr;
  if (auto* store = std::get_if<command::Store>(&routine.code[label].command))
    value = &store->value;
  if (auto* assign = std::get_if<command::Assign>(&routine.code[label].command))
    value = &assign->value;
  if (value == nullptr || value->kind != Expr::Kind::binary || value->op != Op::add ||
      value->operands[1] != Expr::constant(1))
    return false;
  *value = Expr(value->operands[0]);
  return true;
}

bool negate_test(Routine& routine, Label label) {
  auto* branch = std::get_if<command::Branch>(&routine.code[label].command);
  if (branch != nullptr) std::swap(branch->otherwise, routine.code[label].next);
  return branch != nullptr;
}

bool drop_unlock(Routine& routine, Label label) {
  return routine.code[label].text.starts_with("unlock(") &&
         skip_in_block<command::Store>(routine, block_at(routine, label));
}

bool drop_signal(Routine& routine, Label label) {
  const auto* sleepers = std::get_if<command::Sleepers>(&routine.code[label].command);
  return sleepers != nullptr && sleepers->operation == command::Sleepers::Operation::wake &&
         skip_in_block<command::Sleepers>(routine, {label});
}

/// A `cas` whose outcome nothing looks at finishes the work of some call.
bool drop_helping_step(Routine& routine, Label label) {
  const std::set<Label> block = block_at(routine, label);
  if (block.empty() || !routine.code[label].text.starts_with("cas(")) return false;
  const auto live = live_locals(routine);
  std::set<Label> exits;
  for (const Label end : block)
    if (has_kind<command::EndAtomic>(routine, end)) exits.insert(routine.code[end].next);
  const auto is_read_later = [&](Label inner) {
    return std::ranges::binary_search(live[*exits.begin()], target_of(routine.code[inner].command));
  };
  return exits.size() == 1 && std::ranges::none_of(block, is_read_later) &&
         skip_in_block<command::Store>(routine, block);
}

bool drop_delete(Routine& routine, Label label) {
  return skip_in_block<command::Delete>(routine, {label});
}

using Slips = std::vector<std::pair<std::string, bool (*)(Routine&, Label)>>;

std::vector<Mutant> mutants_by(const Slips& slips, const Component& library,
                               const Contract& contract) {
  std::vector<Mutant> mutants;
  for (std::size_t index = 0; index < library.methods.size(); ++index) {
    const Routine& original = library.methods[index];
    if (find_named(contract.methods, original.name) == nullptr) continue;
    for (Label label = 0; label < Label(original.code.size()); ++label)
      for (const auto& [name, apply_slip] : slips) {
        Routine method = original;
        if (!apply_slip(method, label)) continue;
        finish_routine(method);
        mutants.push_back({original.name + ", line " +
                               std::to_string(original.code[label].pos.line) + ": " + name,
                           library});
        mutants.back().library.methods[index] = std::move(method);
      }
  }
  return mutants;
}

} // namespace

std::vector<Mutant> mutants_of(const Component& library, const Contract& contract) {
  return mutants_by({{"drop the lock", drop_lock},
                     {"split the atomic block", split_atomic_block},
                     {"make the cas a store", make_cas_a_store},
                     {"drop the store", drop_store},
                     {"swap two stores", swap_stores},
                     {"store again after handing over", touch_after_handing_over},
                     {"drop the increment", drop_increment},
                     {"negate the test", negate_test}},
                    library, contract);
}

std::vector<Mutant> omissions_of(const Component& library, const Contract& contract) {
  return mutants_by({{"drop the unlock", drop_unlock},
                     {"drop the signal", drop_signal},
                     {"drop the helping step", drop_helping_step},
                     {"drop the delete", drop_delete}},
                    library, contract);
}

} // namespace handoff::differential
