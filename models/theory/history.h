// Histories: sequences of the paper's interface actions.
#pragma once

#include "models/theory/share.h"
#include "models/theory/word.h"

#include <optional>
#include <string>
#include <vector>

namespace handoff {

struct Cell {
  Word address = 0;
  Word value = 0;
  Share share = Share::whole();

  friend auto operator<=>(const Cell&, const Cell&) = default;
};

/// A state of RAM-pi: cells in ascending order of address, each once, with a share in (0, 1].
using Heap = std::vector<Cell>;

template <class State>
struct BasicInterfaceAction {
  int thread = 1;
  bool is_call = true;
  std::string method;
  std::vector<Word> values; ///< The arguments; or the result, if the method has one.
  State transferred;

  friend bool operator==(const BasicInterfaceAction&, const BasicInterfaceAction&) = default;
};

using InterfaceAction = BasicInterfaceAction<Heap>;

/// What takes the place of real time under weak memory: for each action that is a call, the indices
/// of all the returns that happen before it, in ascending order. They are earlier actions.
using Precedence = std::vector<std::vector<int>>;

/// A history with the library's initial footprint, in which the values of whole cells mean nothing.
struct History {
  Heap footprint;
  std::vector<InterfaceAction> actions;
  std::optional<Precedence> precedence;
};

/// Every address and value of a history, concrete or symbolic.
template <class AnyHistory, class Visit>
void for_each_history_word(AnyHistory& history, const Visit& visit) {
  const auto visit_state = [&](auto& state) {
    for (auto& cell : state) {
      visit(cell.address);
      visit(cell.value);
    }
  };
  visit_state(history.footprint);
  for (auto& action : history.actions) {
    for (auto& value : action.values) visit(value);
    visit_state(action.transferred);
  }
}

} // namespace handoff
