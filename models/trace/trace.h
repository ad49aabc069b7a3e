// What the reference interpreter saw when it ran a schedule, in the words that reports use.
#pragma once

#include "models/ir/problem.h"
#include "models/ir/source.h"
#include "models/theory/history.h"

#include <array>
#include <optional>
#include <string_view>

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
                   /// What its edges mean, such as which write a stale read sees, or its part in a
                   /// hang or a leak.
  std::vector<std::string> notes;
};

/// How two steps are related under weak memory, where the order of the trace does not show it.
struct TraceEdge {
  enum class Kind : std::uint8_t {
    reads_from,         ///< From a write to a stale read that sees it.
    misses,             ///< From the next write to that read.
    modification_order, ///< From a store to an earlier step's, which it goes before.
    synchronises,       ///< From an action to one that the other side orders after it.
    precedes,           ///< From a return to a call that it happens before in another way.
    race,
    broken_link, ///< From a write to a read that would prevent the race by synchronising with it.
  };

  Kind kind = Kind::reads_from;
  int from = 0; ///< Indices into Trace::steps.
  int to = 0;

  friend bool operator==(const TraceEdge&, const TraceEdge&) = default;
};

/// The names of the kinds of edge, in order.
constexpr std::array<std::string_view, 7> edge_kind_names{
    "reads-from", "misses", "modification-order", "synchronises",
    "precedes",   "race",   "broken-link"};

struct Fault {
  ViolationKind kind;
  /// What went wrong: for an access, who owned the cell and since when.
  std::string sentence;
  SourcePos pos;
  std::optional<Word> address;
  std::optional<int> step; ///< The one to blame, if that is not the last.
};

struct Trace {
  bool subject_is_client = false;
  Heap initial_heap; ///< All that the subject starts with, globals included.
  std::vector<MemoryBlock> blocks;
  std::vector<TraceStep> steps;
  std::vector<TraceEdge> edges;
  History history;
  /// The cells, locals and results ("pop()") in which zero is NULL, in ascending order.
  std::vector<std::string> pointers;
  std::optional<Fault> fault;     ///< Raised by the last step, unless it is of a property.
  std::optional<int> cycle_start; ///< The steps from this one on repeat for ever.
};

/// A value as the user would write it: the name of the cell that it points to, or a number.
/// `holder` is where the value is, by its name in Trace::pointers.
std::string describe_value(const Trace& trace, Word value, const std::string& holder = {});

} // namespace handoff
