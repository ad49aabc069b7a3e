// The search engine's Machine under weak memory, for one thread. Memory says which cells are owned
// and holds their last values, and ViewMachine says what else may be read.
#pragma once

#include "solver/search/step/view_machine.h"

namespace handoff::search {

/// The views once the initialiser has run, when every thread has seen all that is in the store.
WeakState initial_views(const Program& program, const Store& store, bool keeps_graph);

/// In which directions a command commutes with the steps of other threads. See transaction.h.
struct Mobility {
  bool may_be_delayed = false;
  bool may_be_advanced = false;
};

class WeakMemory final : public Machine {
public:
  WeakMemory(Memory& memory, WeakState& state, const WeakRules& rules, AccessCensus& census,
             int thread)
      : memory_(memory), path_(memory.path()), state_(state), rules_(rules),
        machine_(memory, state, rules, census, thread) {}

  ViewMachine& machine() { return machine_; }
  /// Runs an event other than a Call or a Return.
  void perform(const Command& command, const Frame& frame);

  /// Until the block turns out to write.
  Mobility mobility_of_block() const {
    return {.may_be_delayed = rules_.model == MemoryModel::c11 && !rules_.is_interleaved};
  }
  Mobility mobility(const command::Load& load, Term address) const;
  Mobility mobility(const command::Store& store, Term address, bool is_repeated) const;
  /// A stale load races with the stores to a cell only until the cell goes.
  bool may_advance_losses() const { return !has_stale_races(); }

  /// Whether a thread that has seen less can do all that one can which has seen more. A stale load
  /// can race only if it has seen its cell come back, so views let it act as if it had. A graph
  /// cannot, and has the client choose how each call synchronises instead.
  bool is_monotone() const { return !rules_.keeps_graph || !has_stale_races(); }
  void remember_return();
  void follow_some_returns();

  /// A call or a reply has brought these cells, which the store has already gained.
  void receive(const Cells& cells, bool is_recorded_call);
  /// A return or an outgoing call has taken these cells from the store.
  void send(const Cells& cells, bool is_recorded_return);

private:
  Term choose(Domain domain) override { return memory_.choose(domain); }
  void assume(Term condition) override { memory_.assume(condition); }
  void require(Term condition) override { memory_.require(condition); }
  Term load(Term address, command::Load::Needs needs) override;
  void store(Term address, Term value) override;
  void discard(Term address) override;
  void gain(Term address, Term value, Share share) override;
  Term collect(const command::Collect& operation, Term key, Term value) override;

  bool has_stale_races() const {
    return rules_.model == MemoryModel::c11 && memory_.program().component.stale_reads;
  }
  bool keeps_lost_locations() const {
    return rules_.model == MemoryModel::tso && memory_.program().component.stale_reads &&
           (rules_.keeps_graph || rules_.census.has_conflict(AccessCensus::former_cells()));
  }
  bool is_private(Term address) const;
  bool was_owned(Term address);
  std::optional<Term> load_former_cell(Location* location, Term address, MemoryOrder order);
  Location* lost_location(Term address);
  void end_location(Location& location, const MemoryView& more);
  Location& location_at(const Memory::Place& place);
  Location& fixed_location(Term address, int name, Term value);
  void begin_location(const CellTerm& cell);
  void synchronise_with(const HandOver& hand_over, int event);
  void synchronise_with_senders(Term address, int event);

  Memory& memory_;
  Path& path_;
  WeakState& state_;
  const WeakRules& rules_;
  ViewMachine machine_;
  const Command* command_ = nullptr;
};

} // namespace handoff::search
