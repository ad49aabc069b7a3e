// The successors of a state when each read is put off for as long as it can be.
//
// Quiet transactions commute with each other, and with every transaction that changes nothing that
// they read. So an execution can be rearranged into rounds. In a round, one thread runs quietly up
// to a transaction that is not quiet: its write. Before that, any other thread, and any new call,
// may run quietly up to a read of something that the write changes. States are stored between
// rounds. One inside a round may be stored instead once a thread has moved, and the rest of the
// execution is then rearranged from there.
#pragma once

#include "solver/search/explore/stepper.h"

#include <deque>

namespace handoff::search {

class Stepper::LazyReads {
public:
  explicit LazyReads(Stepper& stepper) : stepper_(stepper) {}

  void for_each_successor(const State& from, Moves moves, Visit visit);

private:
  /// A state inside a round.
  struct Node {
    State state;
    Recording past; ///< Since the round began, if the Stepper records.
    const Node* parent = nullptr;
    bool is_root = false; ///< No thread has moved yet.
  };

  /// A thread whose next transaction may change these cells.
  struct Write {
    const Node* before;
    std::size_t thread;
    CellSet cells;
  };

  /// One thread's quiet transactions from one node on.
  struct Chain {
    std::size_t thread;
    const Node* start;
    int nodes = 0;
  };

  /// What a thread or a new call does up to its write, when it runs alone.
  struct Solo {
    CellSet reads;
    std::vector<Finding> findings;
  };

  enum class Sequel : std::uint8_t { none, goes_on, must_be_stored };
  enum class Writes : std::uint8_t { are_successors, are_only_noted };

  using Move = llvm::function_ref<void(Transition&)>;
  using OnWay = llvm::function_ref<void(Node&, const Step&, const Accesses&)>;

  void start_rounds();
  void start_rounds_with_call();
  void run_threads_ahead(Writes writes);
  void run_ahead(const Node& from, Chain& chain, Writes writes, Solo& solo);

  void add_running_readers(const Node& from, const Write& write, std::size_t first);
  void add_new_reader(const Node& from, const Write& write);
  void read_until(const Node& from, Chain& chain, const Write& write,
                  llvm::function_ref<bool(Node&)> on_read);
  void end_round(const Node& from, const Write& write);

  const Solo& solo_of(const Node& node, std::size_t thread) const;
  Finding in_root(Finding finding) const;
  bool differs_from(const Solo& solo, const Accesses& accesses) const;
  bool may_add_call(const State& state, const Write& write) const;
  static Sequel sequel_of(const Node& node, Chain& chain);

  void for_each_way(const Node& from, Move move, OnWay on_way);
  void emit(Node& node, const Step& step);
  void store(const Node& node);

  Stepper& stepper_;
  Visit visit_;
  bool is_stopped_ = false;
  std::size_t running_ = 0; ///< The threads from here on are new calls.
  std::vector<Solo> threads_;
  std::vector<Solo> calls_; ///< By method.
  std::vector<Write> writes_;
  /// Two stacks that never shrink, so that their nodes keep their storage.
  std::deque<Node> nodes_;
  std::size_t height_ = 0;
  std::deque<Node> before_writes_;
  Node root_{.is_root = true};
  Node stored_;
};

} // namespace handoff::search
