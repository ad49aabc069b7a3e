// The memory that a subject has got during a run, and whether it can still reach it.
#pragma once

#include "models/interpreter/interpreter.h"

#include <map>

namespace handoff::interpreter {

/// A pointer may have a tag in its top bits.
constexpr Word untagged(Word word) { return word & (max_address - 1); }

/// A word that is at most this far from a block is taken to point to it. Concrete words have no
/// provenance, and a leak that survives this much doubt is one.
constexpr Word pointer_slack = 4096;

/// The thread at its next event, with zero in the locals that it will not read again.
Activation settled(const Interpreter& interpreter, Configuration configuration, int thread);

class Holdings {
public:
  /// After each move that is done.
  void note(const Move& move, const Effect& effect, const Heap& heap);

  /// The blocks that came from `new`, by their addresses.
  const std::map<Word, const Shape*>& allocations() const { return allocations_; }

  /// Whether the cell came from `new` or from a call, and no chain of pointers leads to it from a
  /// static, a collection or a running thread.
  bool is_lost(Word address, const Interpreter& interpreter,
               const Configuration& configuration) const;

private:
  std::map<Word, const Shape*> allocations_;
  std::map<Word, Window> blocks_; ///< Of each cell that came in or was allocated.
};

} // namespace handoff::interpreter
