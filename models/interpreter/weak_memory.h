// The execution graph of a run under c11 or tso, which the reference interpreter builds as it goes.
//
// It takes each load and store at the place in modification order that the schedule gives. Whether
// the model allows that is asked of the finished graph. The initialiser makes no events: what it
// leaves in a cell is the value that the location starts with.
//
// Under tso with `stale_reads` a location outlasts its cell. The loss of the cell is a write, which
// a stale load reads as any value. The cell's return reads that write, and fixes its value for
// those who have seen the return.
#pragma once

#include "models/ir/routine.h"
#include "models/theory/happens_before.h"
#include "models/theory/history.h"

#include <map>
#include <optional>
#include <string_view>
#include <vector>

namespace handoff::interpreter {

/// What an event of the graph stands for.
struct EventOrigin {
  enum class Role : std::uint8_t {
    command,   ///< A load, a store, a fence or an operation on a collection.
    arrival,   ///< A call of the subject, or the reply to one of its own.
    departure, ///< A return of the subject, or a call of its own.
    comes_in,
    goes_out,
    allocation,
    deletion,
    client_write, ///< What the client did to a cell before it shared it.
  };

  Role role = Role::command;
  const Instruction* at = nullptr; ///< Null for actions and what they transfer.
  Word address = 0;                ///< Negative for a collection.
  Word value = 0;
  /// Of a load or a store that lags: the write that then came next in modification order.
  int next_write = MemoryEvent::none;

  bool is_loss() const { return role == Role::goes_out || role == Role::deletion; }
};

/// Two events that happens-before should order.
struct Race {
  int earlier;
  int later;
};

class WeakMemory {
public:
  WeakMemory(MemoryModel model, bool has_stale_reads);

  /// `latest` is what the cell holds. Gives nothing if the location has too few writes for `lag`.
  std::optional<Word> load(int thread, const Instruction& at, Word address, Word latest, int lag);
  /// Of a stale load that gives `value`, as may_see_former_cell() lets it.
  void load_any(int thread, const Instruction& at, Word address, Word value, int lag);
  /// Like load(); says whether there is such a place.
  bool store(int thread, const Instruction& at, Word address, Word latest, Word value, int lag);
  void fence(int thread, const Instruction& at);
  void use_collection(int thread, const Instruction& at);
  void allocate(int thread, const Instruction& at, const Cell& cell, bool is_reused);
  void deallocate(int thread, const Instruction& at, const Cell& cell);
  /// Before a stale load of a cell that is not owned. The initialiser may have given it up.
  void note_lost(Word address);

  void begin_block(command::BeginAtomic begin = {});
  void end_block();
  /// Says that the open block will store next, so its compare-and-swap has succeeded.
  void expect_store();

  /// A call of the subject, or the reply to one of its own. `heap` is what it owns afterwards, and
  /// `once_owned` what it had ever owned before. Says whether all the `returns` exist.
  bool receive(const InterfaceAction& action, const std::vector<int>& returns, const Heap& heap,
               const std::vector<Word>& once_owned);
  /// A return of the subject, or a call of its own.
  void give(const InterfaceAction& action, const Heap& heap);

  /// Whether for all that the thread knows, the cell is still one that the subject has given up.
  bool may_see_former_cell(int thread, Word address, int lag) const;
  bool keeps_lost_cells() const { return keeps_lost_cells_; }

  MemoryModel model() const { return model_; }
  const ExecutionGraph& graph() const { return graph_; }
  const std::vector<EventOrigin>& origins() const { return origins_; }
  /// The first data race so far.
  const std::optional<Race>& race() const { return race_; }
  /// An axiom that the first so many events break. A racing access and all after it are left out.
  std::optional<std::string_view> broken_axiom(std::size_t events) const;
  /// The order that says which calls precede which.
  HappensBefore order_of_actions() const;
  /// Of the first so many of the calls of the subject and their returns.
  Precedence precedence(std::size_t actions) const;

private:
  static constexpr int none = MemoryEvent::none;

  /// A cell has come back with `value`.
  struct Comeback {
    int event;
    Word value;
  };

  struct Location {
    int id = none;
    Word initial = 0;
    /// In modification order. A first entry of `none` stands for `initial`.
    std::vector<int> writes;
    int beginning = none; ///< The event that began it, unless the initialiser did.
    bool is_reused = false;
    bool begins_lost = false;          ///< Its `none` is a loss.
    std::map<int, Comeback> comebacks; ///< By the loss that each follows.
  };

  Location& location_at(Word address, Word latest);
  Location& begin_location(const Cell& cell, bool is_reused);
  void end_location(int thread, const EventOrigin& origin);
  bool is_loss(const Location& location, int write) const;
  bool has_place(const Location& location, int lag, bool may_be_stale) const;
  int add_event(MemoryEvent event, const EventOrigin& origin);
  int add_read(int thread, MemoryOrder order, Location& location, EventOrigin origin, int lag = 0);
  int add_write(int thread, MemoryOrder order, Location& location, EventOrigin origin, int lag = 0);
  void add_first_write(int thread, Location& location, const EventOrigin& origin);
  void settle_orders(bool is_open, bool will_store);
  MemoryOrder order_under_c11(int event, bool is_open, bool will_store) const;
  bool is_locked_block() const;
  void look_for_race(int event);
  void require_shares_returned(int read);
  bool is_waived(int event, int other) const;

  MemoryModel model_;
  bool keeps_lost_cells_;
  ExecutionGraph graph_;
  std::vector<EventOrigin> origins_;
  HappensBefore happens_before_;
  std::optional<Race> race_;

  std::map<Word, Location> locations_;
  int locations_begun_ = 0;
  int block_ = none; ///< The open atomic block, by the index of its first event.
  command::BeginAtomic begin_;
  std::map<Word, std::vector<int>> givers_; ///< The actions that gave up a share of each address.
  std::vector<int> actions_;                ///< The calls of the subject and their returns.
  std::vector<int> returns_;
};

} // namespace handoff::interpreter
