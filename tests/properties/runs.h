// Runs and histories of generated components, for stating the paper's results about them.
#pragma once

#include "brute_force.h"
#include "question.h"

#include <random>

namespace handoff::properties {

using Random = std::mt19937_64;
using Actions = std::vector<InterfaceAction>;

/// Whether the component has neither `new` nor `delete`, as the paper's commands do not.
bool preserves_footprint(const Component& component);

/// Whether brute force finds no violation, and has exhausted its narrow domains.
bool seems_to_hold(const Problem& problem);

/// Every history over the narrow domains, unless there are too many states or a run faults.
std::optional<std::vector<History>> all_histories(const Problem& problem);

/// The actions after a few swaps of neighbours in different threads.
Actions shuffled(Actions actions, Random& random);

/// A client and a library, each in its local semantics, with the same history.
class LocalPair {
public:
  /// The model has the client `User`, the library `Lib` and the contract `Api`.
  LocalPair(const Model& model, const Heap& initial_state);

  /// Makes the thread's calls and returns on both sides, up to its next other event.
  void synchronise(int thread);
  /// Gives the move to the side that the thread is in. False if it does not apply.
  bool perform(const Move& move);
  /// Makes one move at random, never with an address that was used before. False if it found none.
  bool step_at_random(Random& random);

  bool has_faulted() const { return has_faulted_; }
  std::optional<Heap> composed_heap() const;
  const Actions& history() const { return history_; }
  /// The moves that are neither calls nor returns: of both sides, and of the client.
  const std::vector<Move>& internal_moves() const { return internal_moves_; }
  const std::vector<Move>& client_moves() const { return client_moves_; }
  const Problem& client_problem() const { return client_.explorer.interpreter().problem(); }

private:
  struct Side {
    Side(const Problem& problem, const Heap& initial_state);
    interpreter::WholeExplorer explorer;
    interpreter::Configuration configuration;
  };

  Side& side_of(int thread);
  bool is_excluded(int thread) const;

  Side client_;
  Side library_;
  bool has_faulted_ = false;
  Word next_block_ = 0x1000;
  Actions history_;
  std::vector<Move> internal_moves_;
  std::vector<Move> client_moves_;
};

} // namespace handoff::properties
