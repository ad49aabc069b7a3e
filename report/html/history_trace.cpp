// A recorded history in the form of a trace, so that the page draws both alike.
#include "report/html/history_trace.h"

#include <map>
#include <set>

namespace handoff {
namespace {

using CellsByAddress = std::map<Word, Cell>;

/// Gives the cells that changed.
std::vector<Cell> apply_transfer(CellsByAddress& heap, const InterfaceAction& action) {
  std::vector<Cell> changed;
  for (Cell cell : action.transferred) {
    const auto held = heap.find(cell.address);
    const Share before = held == heap.end() ? Share() : held->second.share;
    try {
      cell.share = action.is_call ? before + cell.share : before - cell.share;
    } catch (const ShareOverflow&) {
      continue;
    }
    if (cell.share < Share() || cell.share > Share::whole()) continue;
    heap[cell.address] = cell;
    changed.push_back(cell);
  }
  return changed;
}

/// Adjacent cells that appear together for the first time make a block.
void add_address_blocks(Trace& trace, std::set<Word>& seen, const Heap& state,
                        const Notation& notation) {
  const std::size_t first_new = trace.blocks.size();
  for (const Cell& cell : state) {
    if (!seen.insert(cell.address).second) continue;
    if (trace.blocks.size() == first_new || trace.blocks.back().cells.back() != cell.address - 1)
      trace.blocks.push_back({.address = cell.address});
    MemoryBlock& block = trace.blocks.back();
    block.cells.push_back(cell.address);
    block.cell_names.push_back(notation.word(cell.address));
    block.name = block.cell_names.front();
    if (block.cells.size() > 1) block.name += ".." + block.cell_names.back();
  }
}

} // namespace

Trace trace_of_history(const HistoryFinding::Input& input, int file, ActionWindow window) {
  const std::vector<InterfaceAction>& actions = input.history.actions;
  CellsByAddress heap;
  for (const Cell& cell : input.history.footprint) heap[cell.address] = cell;
  for (std::size_t index = 0; index < window.first; ++index) apply_transfer(heap, actions[index]);
  const CellsByAddress at_start = heap;

  Trace trace;
  std::set<Word> seen;
  if (window.first == 0) add_address_blocks(trace, seen, input.history.footprint, input.notation);
  for (std::size_t index = window.first; index < window.end; ++index) {
    const InterfaceAction& action = actions[index];
    add_address_blocks(trace, seen, action.transferred, input.notation);
    trace.steps.push_back({.kind = action.is_call ? TraceStep::Kind::call : TraceStep::Kind::ret,
                           .thread = action.thread,
                           .pos = {.file = file, .line = input.lines.at(index)},
                           .method = action.method,
                           .transferred = action.transferred,
                           .changed = apply_transfer(heap, action),
                           .action = int(trace.history.actions.size())});
    trace.history.actions.push_back(action);
  }
  for (const auto& [address, cell] : at_start)
    if (!cell.share.is_zero() && seen.contains(address)) trace.initial_heap.push_back(cell);
  return trace;
}

} // namespace handoff
