// The events of an unrolled program: each has a guard, and a place in its thread.
//
// recorder.h makes them, and memory.h says what the reads see and which shares are held.
#pragma once

#include "encoding/atoms.h"
#include "encoding/unroll/cells.h"
#include "encoding/unroll/guesses.h"
#include "models/interpreter/schedule.h"
#include "models/ir/problem.h"

namespace handoff::unrolling {

/// A thread runs in atomic steps: one event, or one whole atomic block. Thread 0 is the
/// initialiser.
struct Point {
  int thread = 0;
  int atomic_step = 0; ///< Rises along every path. Paths that exclude each other share numbers.
  int index = 0;       ///< Rises along every path too, and is unique.
};

/// Beside the heap, there are private memories: one for the frame rule's extra state, and one for
/// each collection.
using Space = int;
constexpr Space heap_space = 0;
constexpr Space extra_space = 1;
constexpr Space space_of_collection(int collection) { return 2 + collection; }

struct Access {
  Point at;
  Term reached;
  Space space = heap_space;
  Term address;
  /// The address is guessed to be neither a plain number nor past the end of a static.
  bool is_ordinary = false;
  /// Of a read or a demand: it counts only the events whose address has the same origin.
  bool is_by_name = false;
  /// Of a write or a change: it brings in a whole cell whose address was chosen in the same atomic
  /// step. So it comes before every other event whose address has that origin.
  bool is_first_of_name = false;
};

struct Write : Access {
  Term value;
};

/// It is reached only where the cell is held.
struct Read : Access {
  Term value; ///< A variable.
  Site site;
  int sight = 0;
};

struct ShareChange : Access {
  Share change;
};

/// A question about the share of one cell that the component holds.
struct Demand : Access {
  Threshold threshold;
  Cells besides;               ///< Count as if they were held too.
  bool ignores_losses = false; ///< Asks what it has ever held.
  Term met;                    ///< A variable.
};

/// Under weak memory, a node of the execution graph. The initialiser has none, since it happens
/// before everything. Only loads, stores, gains and losses have an address.
struct Operation : Access {
  enum class Kind : std::uint8_t {
    load,
    store,
    fence,
    gain,  ///< A share of a cell comes in, or `new` allocates it.
    loss,  ///< A share of a cell goes out, or `delete` frees it.
    entry, ///< A call, or the reply to one of the subject's own, before its gains.
    exit,  ///< A return, or one of the subject's own calls, after its losses.
  };

  Kind kind;
  std::size_t step = 0; ///< Index into Events::steps. A fence has none.
  MemoryOrder order = MemoryOrder::plain;
  std::optional<MemoryOrder> failure_order;
  bool is_whole = false;     ///< It needs or moves the whole cell.
  bool may_be_stale = false; ///< A load that needs only a former share.
  bool is_of_callee = false; ///< The entry or exit belongs to one of the subject's own calls.
  bool is_in_block = false;
  command::BeginAtomic::Fences fences{}; ///< Of its block.
  bool is_update = false; ///< A store to a cell that its block has accessed before, on every path.
  bool may_be_dropped = false; ///< See idle_iterations_of().
  /// The loads and stores before it in its atomic block, as indices into Events::operations.
  std::vector<std::size_t> earlier_in_block;
  /// A gain begins a location if no share was held, and a loss ends one if none is left.
  Term is_boundary = Term::truth(false);
  Term was_owned = Term::truth(false); ///< Of a gain under `stale_reads`: at some earlier time.

  bool is_access() const { return kind == Kind::load || kind == Kind::store; }
  bool is_transfer() const { return kind == Kind::gain || kind == Kind::loss; }
};

/// Under weak memory, a question of a load that needs only a former share: does it give any value?
/// Under tso it has the place of the load's Operation.
struct StaleQuery : Access {
  Term is_stale; ///< A variable.
  Term is_held;  ///< Whether the cell is owned at that time.
};

/// A place where an execution faults, or leaves what the unrolling covers.
struct Stop {
  enum class Kind : std::uint8_t { fault, wrong_guess, cut_loop, cut_predicate };

  Kind kind;
  Point at;
  Term reached;
  bool is_in_atomic_step = false; ///< Not among the silent commands between two.
  ViolationKind violation = ViolationKind::assertion;
  SourcePos loop;
  Site guess;
  int wider_level = 0;
};

/// What becomes a Move of a counterexample.
struct Step {
  Point at;
  Term reached;
  Move::Kind kind = Move::Kind::step;
  std::string method;
  std::vector<Term> values;
  Cells state;
  std::vector<Term> bound;
  Term has_values = Term::truth(true);
  /// Under weak memory: Move::lag is the number of these conditions that hold.
  std::vector<Term> later_writes;
  /// Under weak memory: the steps of returns, each with the condition that this call synchronises
  /// with it.
  std::vector<std::pair<std::size_t, Term>> synchronisations;
};

/// The cells that one `new` allocates.
struct Block {
  Term address; ///< A variable.
  std::vector<Term> cells;
};

struct Events {
  std::vector<Write> writes;
  std::vector<Read> reads;
  std::vector<ShareChange> share_changes;
  std::vector<Demand> demands;
  std::vector<Stop> stops;
  std::vector<Step> steps;
  std::vector<Block> blocks;
  std::vector<Operation> operations;
  std::vector<StaleQuery> stale_queries;
  /// Under weak memory: the accesses of atomic blocks that lack their share.
  std::vector<Access> misses;
  /// By thread and atomic step: it ran to its end. Only then do other threads see its effects.
  std::map<std::pair<int, int>, Term> completed;
  /// What memory.h defines each Boolean variable of a read or a demand to be, where it is reached.
  TermMap<Term> meanings;
  int next_index = 0;

  Term is_completed(Point point) const {
    const auto found = completed.find({point.thread, point.atomic_step});
    return found == completed.end() ? Term::truth(false) : found->second;
  }
};

/// The guess that Access::is_ordinary stands for; any level above zero drops it.
inline Site ordinary_addresses_of(const Component& component) { return {&component.globals}; }

/// The guess that Access::is_by_name stands for: a cell is used under the name, that is the origin
/// of the address, under which it came in. Any level above zero drops it.
///
/// The shares of a cell add up to at most one. So while some are held under one name, nothing is
/// stored under another, and a read that finds a share under its name can ignore all other names.
inline Site own_names_of(const Component& component) { return {&component.globals, 1}; }

/// The guess that no race is lost with the loop iterations that change nothing. It is wrong if a
/// cell that one of them may access is later written by another thread, unless the cell is still
/// private to that thread. Any level above zero keeps one such iteration in each loop.
inline Site idle_iterations_of(const Component& component) { return {&component.globals, 2}; }

} // namespace handoff::unrolling
