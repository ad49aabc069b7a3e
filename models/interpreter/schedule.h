// One concrete execution, as an engine hands it to the reference interpreter.
#pragma once

#include "models/theory/history.h"

#include <optional>

namespace handoff {

struct Move {
  enum class Kind : std::uint8_t {
    /// The most general client calls `method` with the arguments `values`, and transfers `state`.
    call,
    /// The thread runs its silent commands and then one event (see is_event), or up to a fault.
    /// `values` holds what the event chooses: the value of a Choose, of a stale Load or of `take`,
    /// the address and then the contents of a New, whether a sleeper times out, or the threads that
    /// are woken.
    step,
    /// The subject's own Call returns `values` (empty without a result) and transfers `state`.
    resume,
    /// The thread runs its silent commands, and cannot go on: it has to wait, or they never end.
    wait,
  };

  Kind kind = Kind::step;
  int thread = 0; ///< 0 is the initialiser.
  std::string method;
  std::vector<Word> values;
  Heap state;
  /// Of a call: the values of the names that its precondition binds, in case `state` satisfies that
  /// in several ways. Without them, or if they fit no way, it is the first.
  std::vector<Word> bound;

  /// Under weak memory, of a load or a store: how many of the writes to its cell so far are later
  /// in modification order than the one that it reads or makes. Under tso with `stale_reads`, the
  /// losses of the cell are among those writes.
  int lag = 0;
  /// Under weak memory, of a call: returns that the client synchronises it with, numbered from zero
  /// in the order of the schedule. Those that it must synchronise with need not be listed.
  std::vector<int> synchronises_with;
};

/// The silent commands that end an atomic block run before another thread moves.
struct Schedule {
  std::vector<Word> layout; ///< The address of each of Model::statics.
  Heap initial_state;       ///< Satisfies the subject's `initially`.
  Heap extra_state;         ///< Satisfies Problem::extra_state.
  std::vector<Move> moves;
  std::optional<std::size_t> cycle_start; ///< The moves from this one on repeat for ever.
  std::optional<Word> lost_cell;          ///< After the last move, nothing points to it.
};

} // namespace handoff
