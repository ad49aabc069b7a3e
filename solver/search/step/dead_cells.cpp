#include "solver/search/step/dead_cells.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace handoff::search {
namespace {

using Field = std::pair<LocalId, Word>;

std::optional<Field> field_of(const Command& command) {
  const auto* load = std::get_if<command::Load>(&command);
  const auto* store = std::get_if<command::Store>(&command);
  if (load == nullptr && store == nullptr) return std::nullopt;
  const Expr& address = load != nullptr ? load->address : store->address;
  const bool has_offset = address.is(Op::add) && address.operands[1].is_constant();
  const Expr& base = has_offset ? address.operands[0] : address;
  if (base.kind != Expr::Kind::local) return std::nullopt;
  return Field(base.value, has_offset ? address.operands[1].value : 0);
}

/// For each label, the fields that a thread may have accessed through a local that it still has. A
/// cell dies at an access, so a guess about any other field would at best repeat another thread's.
std::vector<std::set<Field>> accessed_fields(const Code& code) {
  const std::vector<Instruction>& instructions = code.routine->code;
  std::vector<std::set<Field>> fields(instructions.size());
  for (Label access = 0; access < Label(instructions.size()); ++access) {
    const std::optional<Field> field = field_of(instructions[access].command);
    for (std::vector<Label> open{access}; field && !open.empty();) {
      const Instruction& instruction = instructions[open.back()];
      open.pop_back();
      for (const Label next : successors(instruction))
        if (target_of(instruction.command) != field->first &&
            std::ranges::binary_search(code.live[next], field->first) &&
            fields[next].insert(*field).second)
          open.push_back(next);
    }
  }
  return fields;
}

bool has(const llvm::BitVector& guesses, int guess) {
  return guess < int(guesses.size()) && guesses.test(guess);
}

void add(llvm::BitVector& guesses, int guess) {
  if (guess >= int(guesses.size())) guesses.resize(guess + 1);
  guesses.set(guess);
}

} // namespace

DeadCells::DeadCells(const Program& program) {
  int count = 0;
  for (const Code& code : program.routines) {

    auto& by_label = by_place_.emplace_back();
    for (const std::set<Field>& fields : accessed_fields(code)) {
      std::vector<Guess>& here = by_label.emplace_back();
      for (const auto& [pointer, offset] : fields) here.push_back({pointer, offset, count++});
    }
  }
  guesses_.resize(count, true);
}

void DeadCells::learn(const CellFates& fates) {
  if (!std::exchange(forgets_, true)) guesses_ &= fates.overwritten;
  guesses_.reset(fates.used);
}

void DeadCells::mark(State& state, const CellFates& fates) const {
  auto& marks = state.dead_cells;
  llvm::erase_if(marks, [&](const DeadCell& mark) { return has(fates.used, mark.guess); });
  for (const Thread& thread : state.threads) {
    if (thread.at == Thread::stuck) continue;
    for (const auto& [local, offset, guess] : by_place_[thread.routine][thread.at]) {
      const Term pointer = thread.locals[local];
      if (!guesses_.test(guess) || has(fates.used, guess) || !pointer.is_variable()) continue;
      const Term address = pointer.with_offset(apply(Op::add, pointer.offset(), offset));
      auto* cell = std::ranges::find(state.store.cells, address, &CellTerm::address);
      // To learn about each guess, a cell needs all their marks.
      if (cell == state.store.cells.end() || !cell->share.is_whole() ||
          (forgets_ ? std::ranges::count(marks, address, &DeadCell::address) > 0
                    : llvm::is_contained(marks, DeadCell{address, guess})))
        continue;
      marks.push_back({address, guess});
      if (forgets_) cell->value = Term::variable(state.path_condition.variables++);
    }
  }
}

void DeadCellWatch::follow(const Command& command) {
  const LocalId target = target_of(command);
  llvm::SmallVector<Loaded, 4> copies;
  for_each_operand_node(command, [&](const Expr& node) {
    for (const Loaded& loaded : loaded_)
      if (node.kind == Expr::Kind::local && node.value == loaded.local &&
          !llvm::is_contained(copies, Loaded{target, loaded.guess}))
        copies.push_back({target, loaded.guess});
  });
  llvm::erase_if(loaded_, [&](const Loaded& loaded) { return loaded.local == target; });
  if (std::holds_alternative<command::Assign>(command)) return loaded_.append(copies);
  for (const Loaded& copy : copies) add(fates_.used, copy.guess);
}

void DeadCellWatch::note_load(Term cell, LocalId target) {
  for (const DeadCell& mark : marks_)
    if (mark.address == cell) loaded_.push_back({target, mark.guess});
}

void DeadCellWatch::note_overwrite(Term cell) {
  llvm::erase_if(marks_, [&](const DeadCell& mark) {
    if (mark.address == cell) add(fates_.overwritten, mark.guess);
    return mark.address == cell;
  });
}

void DeadCellWatch::note_contract(const Path& path, const TermList& addresses) {
  for (const DeadCell& mark : marks_) {
    const Term cell = path.resolve(mark.address);
    if (llvm::any_of(addresses, [&](Term address) {
          return !path.is_known_apart(path.resolve(address), cell);
        }))
      add(fates_.used, mark.guess);
  }
}

void DeadCellWatch::park(std::span<const LocalId> live) {
  for (const Loaded& loaded : loaded_)
    if (std::ranges::binary_search(live, loaded.local)) add(fates_.used, loaded.guess);
}

} // namespace handoff::search
