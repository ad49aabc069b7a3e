// Composition and subtraction of heaps and of their footprints.
#include "models/theory/ram.h"

#include <algorithm>

namespace handoff {
namespace {

std::optional<CellConflict::Kind> conflict_of(const Cell& moved, const Cell& held, bool inwards) {
  if (inwards && moved.share > Share::whole() - held.share) return CellConflict::Kind::excess;
  if (!inwards && moved.share > held.share) return CellConflict::Kind::shortage;
  const bool is_shared = !held.share.is_zero() && !held.share.is_whole();
  if (is_shared && moved.value != held.value) return CellConflict::Kind::value;
  return std::nullopt;
}

} // namespace

Footprint::Footprint(const Heap& state) {
  for (const Cell& cell : state) hold(cell);
}

Heap Footprint::representative() const {
  Heap state;
  state.reserve(cells_.size());
  for (const auto& [address, cell] : cells_) state.push_back(cell);
  std::ranges::sort(state);
  return state;
}

std::optional<CellConflict> Footprint::add(const Heap& state) { return move(state, true); }

std::optional<CellConflict> Footprint::subtract(const Heap& state) { return move(state, false); }

std::optional<CellConflict> Footprint::move(const Heap& state, bool inwards) {
  // What is left of a whole cell has the value of the part that went.
  const auto shift = [&](const Cell& cell, bool adds) {
    const Share held = held_at(cell.address).share;
    hold({cell.address, cell.value, adds ? held + cell.share : held - cell.share});
  };
  for (auto cell = state.begin(); cell != state.end(); ++cell) {
    const Cell held = held_at(cell->address);
    if (const auto kind = conflict_of(*cell, held, inwards)) {
      const CellConflict conflict{*kind, *cell, held};
      while (cell != state.begin()) shift(*--cell, !inwards);
      return conflict;
    }
    shift(*cell, inwards);
  }
  return std::nullopt;
}

Cell Footprint::held_at(Word address) const {
  const auto found = cells_.find(address);
  return found == cells_.end() ? Cell{address, 0, Share()} : found->second;
}

void Footprint::hold(Cell cell) {
  if (cell.share.is_whole()) cell.value = 0;
  if (cell.share.is_zero())
    cells_.erase(cell.address);
  else
    cells_.insert_or_assign(cell.address, cell);
}

std::optional<Heap> RamPi::compose(const Heap& left, const Heap& right) {
  Heap sum;
  sum.reserve(left.size() + right.size());
  auto next = left.begin();
  for (Cell cell : right) {
    while (next != left.end() && next->address < cell.address) sum.push_back(*next++);
    if (next != left.end() && next->address == cell.address) {
      if (next->value != cell.value || cell.share > Share::whole() - next->share)
        return std::nullopt;
      cell.share = cell.share + next->share;
      ++next;
    }
    sum.push_back(cell);
  }
  sum.insert(sum.end(), next, left.end());
  return sum;
}

std::optional<Heap> RamPi::subtract(const Heap& whole, const Heap& part) {
  Heap rest;
  auto next = part.begin();
  for (Cell cell : whole) {
    if (next != part.end() && next->address == cell.address) {
      if (next->value != cell.value || next->share > cell.share) return std::nullopt;
      cell.share = cell.share - next->share;
      ++next;
    }
    if (!cell.share.is_zero()) rest.push_back(cell);
  }
  if (next != part.end()) return std::nullopt;
  return rest;
}

} // namespace handoff
