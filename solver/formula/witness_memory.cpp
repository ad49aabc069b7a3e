#include "solver/formula/witness_memory.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace handoff::formula {

using unrolling::GuardedCell;
using unrolling::Threshold;

Term WitnessMemory::is_global(Term address) {
  if (path_.is_in_block(address)) return Term::truth(false);
  llvm::SmallVector<Term> ways;
  for (const StaticId global : workspace_.preparation.problem.specification->globals)
    ways.push_back(workspace_.origins.is_cell_of(global, address));
  return terms_.any_of(ways);
}

Term WitnessMemory::holds(Term address, Threshold threshold) {
  std::vector<unrolling::Addend> addends{{is_global(address), Share::whole()}};
  for (const GuardedCell& cell : contents_.shares)
    addends.push_back({terms_.both(cell.guard, path_.same(cell.address, address)), cell.share});
  return unrolling::sum_meets(terms_, std::move(addends), threshold);
}

/// A cell that is held and was never written is a global.
Term WitnessMemory::value_at(Term address) {
  llvm::SmallVector<std::pair<Term, Term>> latest_first;
  for (const GuardedCell& cell : llvm::reverse(contents_.writes)) {
    const Term is_here = terms_.both(cell.guard, path_.same(cell.address, address));
    latest_first.emplace_back(is_here, cell.value);
    if (is_here.is_true()) break;
  }
  Term value;
  for (const auto& [is_here, written] : llvm::reverse(latest_first))
    value = terms_.ite(is_here, written, value);
  return value;
}

void WitnessMemory::write(const GuardedCell& cell) {
  if (cell.guard.is_true())
    std::erase_if(contents_.writes, [&](const auto& old) { return old.address == cell.address; });
  contents_.writes.push_back(cell);
}

void WitnessMemory::change_share(Term guard, Term address, Share change) {
  unrolling::Cells& shares = contents_.shares;
  auto entry = std::ranges::find_if(shares, [&](const GuardedCell& cell) {
    return cell.guard == guard && cell.address == address;
  });
  if (entry == shares.end()) entry = shares.insert(entry, {guard, address, Term(), Share()});
  entry->share = entry->share + change;
  if (entry->share.is_zero()) shares.erase(entry);
}

void WitnessMemory::receive(const GuardedCell& cell) {
  const auto assume_if_present = [&](Term it) { path_.assume(terms_.implies(cell.guard, it)); };
  const Threshold too_much = Threshold::above(Share::whole() - cell.share);
  if (!path_.is_in_block(cell.address) && !workspace_.origins.is_known_transferable(cell.address))
    assume_if_present(terms_.transferable(cell.address));
  assume_if_present(terms_.negate(holds(cell.address, too_much)));
  // Where no share was lost, the last condition says that the cell is none of those held. Saying so
  // for each of them spares the later accesses their cases.
  if (cell.guard.is_true() && std::ranges::all_of(contents_.shares, [](const GuardedCell& held) {
        return held.share > Share();
      }))
    for (const GuardedCell& held : contents_.shares)
      if (held.guard.is_true() && too_much.is_met_by(held.share))
        path_.assume(terms_.negate(path_.same(held.address, cell.address)));
  if (!cell.share.is_whole())
    assume_if_present(terms_.implies(holds(cell.address, Threshold::above(Share())),
                                     terms_.equal(value_at(cell.address), cell.value)));
  write(cell);
  change_share(cell.guard, cell.address, cell.share);
}

Term WitnessMemory::give_up(const GuardedCell& cell) {
  path_.assume(terms_.implies(cell.guard, holds(cell.address, Threshold::at_least(cell.share))));
  const Term value = value_at(cell.address);
  path_.assume(terms_.implies(cell.guard, path_.match(value, cell.value)));
  change_share(cell.guard, cell.address, Share() - cell.share);
  return value;
}

void WitnessMemory::gain(Term address, Term value, Share share) {
  if (allocates) path_.place_far_away(address);
  receive({Term::truth(true), path_.settled(address), value, share});
}

Term WitnessMemory::load(Term address, command::Load::Needs needs) {
  address = path_.settled(address);
  path_.assume(holds(address, needs == command::Load::Needs::whole
                                  ? Threshold::at_least(Share::whole())
                                  : Threshold::above(Share())));
  return value_at(address);
}

void WitnessMemory::store(Term address, Term value) {
  address = path_.settled(address);
  path_.assume(holds(address, Threshold::at_least(Share::whole())));
  write({Term::truth(true), address, value, Share()});
}

void WitnessMemory::discard(Term address) {
  address = path_.settled(address);
  path_.assume(holds(address, Threshold::at_least(Share::whole())));
  change_share(Term::truth(true), address, Share(-1, 1));
}

Term WitnessMemory::collect(const command::Collect& operation, Term key, Term value) {
  using enum command::Collect::Operation;
  auto& elements = contents_.collections[operation.collection];
  const auto with_key = [&] {
    return std::ranges::find_if(elements, [&](const MemoryContents::Element& element) {
      return path_.decide(terms_.equal(element.key, key));
    });
  };
  const auto is_present = [&](bool condition) {
    path_.assume(Term::truth(condition));
    return condition;
  };
  switch (operation.operation) {
  case size: return terms_.word(Word(elements.size()));
  case head: return is_present(!elements.empty()) ? elements.front().key : Term();
  case last: return is_present(!elements.empty()) ? elements.back().key : Term();
  case contains: return terms_.word(Word(with_key() != elements.end()));
  case get: {
    const auto* found = with_key();
    return is_present(found != elements.end()) ? found->value : Term();
  }
  case take: {
    if (!is_present(!elements.empty())) return {};
    const auto* taken = &elements[path_.pick(elements.size())];
    const Term element = taken->key;
    elements.erase(taken);
    return element;
  }
  case clear: elements.clear(); break;
  case copy: elements = contents_.collections[operation.source]; break;
  case drop_head:
    if (is_present(!elements.empty())) elements.erase(elements.begin());
    break;
  case drop_last:
    if (is_present(!elements.empty())) elements.pop_back();
    break;
  case remove:
    if (const auto* found = with_key(); found != elements.end()) elements.erase(found);
    break;
  case add_to_head: elements.insert(elements.begin(), {key, value}); break;
  case add_to_tail: elements.push_back({key, value}); break;
  case add:
  case put:
    if (auto* found = with_key(); found != elements.end())
      found->value = value;
    else
      elements.push_back({key, value});
    break;
  }
  return {};
}

} // namespace handoff::formula
