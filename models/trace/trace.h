// What the reference interpreter saw when it ran a schedule, in the words that reports use.
#pragma once

#include "models/ir/problem.h"
#include "models/ir/source.h"
#include "models/theory/history.h"

#include <optional>

namespace handoff {

/// Cells that belong together: a static, an allocation, or what one action first transferred.
struct MemoryBlock {
  std::string name; ///< "top", "config" or "#1".
  Word address = 0;
  std::vector<Word> cells;
  std::vector<std::string> cell_names; ///< "top.node", "#1.next" or "#1[2]".
  bool is_private = false;             ///< A library's global.
};

struct LocalValue {
  std::string name;
  Word value = 0;
};

/// One step as the user thinks of it: an access, a whole primitive such as `cas`, or an action.
struct TraceStep {
  enum class Kind : std::uint8_t { call, ret, internal };

  Kind kind = Kind::internal;
  int thread = 0; ///< 0 is the initialiser.
  SourcePos pos;
  /// "push(#1)", "pop returns #1", "read n->next = NULL" or "cas(&top, n, n->next) succeeds".
  std::string text;
  std::string method; ///< Of a call or a return.
  Heap transferred;   ///< Of a call or a return.
  /// The subject's cells that differ afterwards; a share of zero means that it gave one up.
  std::vector<Cell> changed;
  std::vector<LocalValue> locals; ///< The thread's named locals afterwards.
  int action = -1;                ///< Index into Trace::history, if the step is there.
};

struct Fault {
  ViolationKind kind;
  /// What went wrong: for an access, who owned the cell and since when.
  std::string sentence;
  SourcePos pos;
  std::optional<Word> address;
};

struct Trace {
  bool subject_is_client = false;
  Heap initial_heap; ///< All that the subject starts with, globals included.
  std::vector<MemoryBlock> blocks;
  std::vector<TraceStep> steps;
  History history;
  std::optional<Fault> fault; ///< Raised by the last step.
};

/// A value as the user would write it: the name of the cell that it points to, or a number.
std::string describe_value(const Trace& trace, Word value);

} // namespace handoff
