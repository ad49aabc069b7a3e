// Runs moves under a weak memory model, and builds their graph for weak_axioms.h.
//
// The interpreter runs under sequential consistency here. It supplies control and ownership, and
// each load is shown the value of the write that the move picks.
#pragma once

#include "models/interpreter/interpreter.h"
#include "weak_axioms.h"

namespace handoff::differential {

struct WeakState {
  struct Location {
    int id = 0;
    Word initial = 0;
    std::vector<int> writes{no_event}; ///< In modification order.
    int beginning = no_event;
    bool is_reused = false;
  };
  /// What the axioms need not know of an event.
  struct Label {
    Word address = 0;
    Word value = 0;
    const command::Load* load = nullptr;
    std::optional<InterfaceAction> action; ///< Of a call of the subject, or its return.
    /// Of a loss under tso: the event that brought the cell back, with `value`.
    int comeback = no_event;
  };

  interpreter::Configuration configuration;
  Graph graph;
  std::vector<Label> labels;
  std::map<Word, Location> locations;
  int locations_begun = 0;
  int block = no_event;
  command::BeginAtomic begin; ///< Of that block.
  std::vector<int> returns;
  std::map<Word, EventSet> givers;
  std::map<Word, EventSet> losses; ///< Under tso, of each address.
};

struct WeakEffect {
  enum class Status : std::uint8_t { done, stuck, cut, inconsistent, faulted };

  Status status = Status::done;
  ViolationKind kind = ViolationKind::assertion;
};

class WeakRunner : private interpreter::Observer {
public:
  WeakRunner(const Problem& problem, std::vector<Word> layout, bool bounds_loops);

  const interpreter::Interpreter& interpreter() const { return interpreter_; }
  /// Takes the thread up to its next event.
  WeakEffect run_silently(WeakState& state, int thread);
  /// An atomic block is judged when it ends, waits or faults.
  WeakEffect perform(WeakState& state, const Move& move);
  WeakEffect judge(const WeakState& state, WeakEffect otherwise = {}) const;

  /// Of a thread that is at its next event: how many values Move::lag can have.
  int count_lags(const WeakState& state, int thread) const;
  /// Whether that event is a load which, with this lag, may take a cell for an earlier one.
  bool reads_former_cell(const WeakState& state, int thread, int lag) const;
  History history_of(const WeakState& state, Heap footprint) const;

private:
  void before(const interpreter::Configuration& configuration, const Move& move) override;
  void after(const interpreter::Configuration& configuration, int thread,
             const Instruction& done) override;
  void started(const interpreter::Configuration& /*configuration*/) override {}
  void moved(const interpreter::Configuration& /*configuration*/, int /*thread*/,
             const interpreter::Effect& /*effect*/) override {}
  void ended(const interpreter::Configuration& /*configuration*/) override {}

  WeakEffect conclude(const WeakState& state, const interpreter::Effect& effect) const;
  std::optional<Word> address_of_access(const WeakState& state, int thread) const;
  bool may_be_stale(const WeakState& state, int thread) const;
  bool races_with_beginning(const WeakState& state) const;

  int add(GraphEvent event, WeakState::Label label = {});
  WeakState::Location& location_at(Word address);
  void add_read(GraphEvent event, Word address, int lag = 0, const command::Load* load = nullptr);
  int add_write(GraphEvent event, Word address, Word value, int lag = 0);
  void begin_location(int thread, const Cell& cell);
  void note_lost(Word address);
  void miss_comeback(int thread);
  void lose(int thread, Word address);
  int follow_losses(int thread, Word address);
  void end_block();
  void use_collection(int thread, const command::Collect& operation);
  void receive(const InterfaceAction& action, const std::vector<int>& returns);
  void give(const InterfaceAction& action);

  MemoryModel model_;
  bool losses_are_stores_; ///< Under tso with `stale_reads`. An address then has one location.
  interpreter::Interpreter interpreter_;

  // Of the move that is being performed.
  WeakState* state_ = nullptr;
  const Move* move_ = nullptr;
  Word address_ = 0;
  bool has_event_ = true;
  bool gives_any_value_ = false;
  std::vector<Word> once_owned_;
};

} // namespace handoff::differential
