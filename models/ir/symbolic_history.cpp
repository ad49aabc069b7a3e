// Conversions between concrete and symbolic histories.
#include "models/ir/symbolic_history.h"

#include "models/ir/evaluate.h"

#include <algorithm>

namespace handoff {
namespace {

std::vector<SymbolicCell> symbolic_state(const Heap& state) {
  std::vector<SymbolicCell> cells;
  cells.reserve(state.size());
  for (const Cell& cell : state)
    cells.push_back({Expr::constant(cell.address), Expr::constant(cell.value), cell.share});
  return cells;
}

Heap with_shares_joined(Heap sorted) {
  std::size_t size = 0;
  for (const Cell& cell : sorted) {
    Cell* last = size == 0 ? nullptr : &sorted[size - 1];
    if (last != nullptr && last->address == cell.address && last->value == cell.value &&
        cell.share <= Share::whole() - last->share)
      last->share = last->share + cell.share;
    else
      sorted[size++] = cell;
  }
  sorted.resize(size);
  return sorted;
}

} // namespace

SymbolicHistory as_symbolic(const History& history) {
  SymbolicHistory symbolic{.footprint = symbolic_state(history.footprint),
                           .precedence = history.precedence};
  symbolic.actions.reserve(history.actions.size());
  for (const InterfaceAction& action : history.actions) {
    SymbolicAction& copy =
        symbolic.actions.emplace_back(SymbolicAction{action.thread, action.is_call, action.method});
    for (const Word value : action.values) copy.values.push_back(Expr::constant(value));
    copy.transferred = symbolic_state(action.transferred);
  }
  return symbolic;
}

History instantiate(const SymbolicHistory& history, const std::vector<Word>& valuation) {
  History concrete{.footprint = instantiate(history.footprint, valuation),
                   .precedence = history.precedence};
  concrete.actions.reserve(history.actions.size());
  for (const SymbolicAction& action : history.actions)
    concrete.actions.push_back(instantiate(action, valuation));
  return concrete;
}

InterfaceAction instantiate(const SymbolicAction& action, const std::vector<Word>& valuation) {
  InterfaceAction concrete{action.thread, action.is_call, action.method};
  for (const Expr& value : action.values)
    concrete.values.push_back(interpreter::evaluate(value, {valuation}));
  concrete.transferred = instantiate(action.transferred, valuation);
  return concrete;
}

Heap instantiate(const std::vector<SymbolicCell>& cells, const std::vector<Word>& valuation) {
  Heap state;
  state.reserve(cells.size());
  for (const SymbolicCell& cell : cells)
    state.push_back({interpreter::evaluate(cell.address, {valuation}),
                     interpreter::evaluate(cell.value, {valuation}), cell.share});
  std::ranges::sort(state);
  return with_shares_joined(std::move(state));
}

} // namespace handoff
