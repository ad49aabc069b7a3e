// Histories in which names may stand for numbers.
#pragma once

#include "models/ir/expr.h"
#include "models/theory/history.h"

namespace handoff {

/// In these expressions, local i is SymbolicHistory::symbols[i].
struct SymbolicCell {
  Expr address;
  Expr value;
  Share share = Share::whole();
};

struct SymbolicAction {
  int thread = 1;
  bool is_call = true;
  std::string method;
  std::vector<Expr> values;
  std::vector<SymbolicCell> transferred;
};

struct SymbolicHistory {
  std::vector<std::string> symbols;
  std::vector<Expr> assumptions;
  std::vector<SymbolicCell> footprint;
  std::vector<SymbolicAction> actions;
  std::optional<Precedence> precedence;
};

SymbolicHistory as_symbolic(const History& history);
/// The history under one value for each symbol. Cells of a state that turn out to be one are
/// composed. Where that is undefined they stay side by side, and the action is unbalanced.
History instantiate(const SymbolicHistory& history, const std::vector<Word>& valuation);
InterfaceAction instantiate(const SymbolicAction& action, const std::vector<Word>& valuation);
Heap instantiate(const std::vector<SymbolicCell>& cells, const std::vector<Word>& valuation);

} // namespace handoff
