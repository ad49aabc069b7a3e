// Single cells of a concrete heap.
#pragma once

#include "models/theory/history.h"

#include <algorithm>

namespace handoff::interpreter {

/// Where the cell is, or would be inserted. H is Heap or const Heap.
template <class H>
auto place_of_cell(H& heap, Word address) {
  return std::partition_point(heap.begin(), heap.end(),
                              [&](const Cell& cell) { return cell.address < address; });
}

/// Null if the heap has no share of the cell.
template <class H>
auto* find_cell(H& heap, Word address) {
  const auto place = place_of_cell(heap, address);
  return place != heap.end() && place->address == address ? &*place : nullptr;
}

inline Share share_of(const Heap& heap, Word address) {
  const Cell* cell = find_cell(heap, address);
  return cell != nullptr ? cell->share : Share();
}

} // namespace handoff::interpreter
