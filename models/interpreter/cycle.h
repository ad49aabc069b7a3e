// Whether the last moves of a run can repeat for ever, and show a lack of progress if they do.
#pragma once

#include "models/interpreter/holdings.h"

#include <set>

namespace handoff::interpreter {

class Cycle {
public:
  /// Of a problem about progress, at the configuration where the cycle is to begin.
  Cycle(const Interpreter& interpreter, Configuration first, Holdings holdings)
      : interpreter_(interpreter), first_(std::move(first)), holdings_(std::move(holdings)) {}

  /// After each move that is done.
  void note(const Move& move);

  /// Why the moves so far are no such cycle; empty if they are one.
  std::string flaw(const Configuration& last, const Holdings& holdings) const;

private:
  bool closes(const Configuration& last, const Holdings& holdings, bool renames_blocks) const;
  std::string why_lock_free(const Configuration& last) const;

  const Interpreter& interpreter_;
  Configuration first_;
  Holdings holdings_;
  std::set<int> running_;  ///< The threads that have a move, if only a wait.
  std::set<int> stepping_; ///< Those that have another.
  bool has_call_ = false;
  bool has_lag_ = false;
};

} // namespace handoff::interpreter
