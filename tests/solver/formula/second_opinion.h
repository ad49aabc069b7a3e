// Has the `z3` and `cvc5` commands decide dumped queries again.
#pragma once

#include "solver/smt/smt.h"

namespace handoff {

/// A dump into a folder of its own, which goes when this does.
class ScratchDump {
public:
  ScratchDump();
  ~ScratchDump();
  ScratchDump(const ScratchDump&) = delete;
  ScratchDump& operator=(const ScratchDump&) = delete;

  QueryDump* dump() { return &dump_; }
  /// Fails the test unless both commands give every file's recorded status. Returns their number.
  int confirm_with_other_solvers() const;

private:
  std::string folder_;
  QueryDump dump_;
};

} // namespace handoff
