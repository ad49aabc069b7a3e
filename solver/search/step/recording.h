// What one step did, with symbolic values. Kept only while a counterexample is rebuilt.
#pragma once

#include "models/interpreter/schedule.h"
#include "solver/search/state/state.h"

namespace handoff::search {

struct SymbolicMove {
  Move::Kind kind;
  int thread;
  std::string method;
  TermList values;
  Cells state;
  std::vector<Term> bound;
  int lag = 0;
  std::vector<int> synchronises_with;
};

struct Recording {
  Cells initial_state;
  Cells extra_state;
  std::vector<SymbolicMove> moves;
  TermList addresses; ///< Every one that was gained or looked for.
};

} // namespace handoff::search
