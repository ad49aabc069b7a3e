// One move of the search along one path: the paper's evaluation of calls and returns, around the
// transactions of a thread.
#pragma once

#include "solver/search/explore/stepper.h"
#include "solver/search/step/transfer.h"
#include "solver/search/step/weak_memory.h"

namespace handoff::search {

/// Changes a state in place.
class Stepper::Transition {
public:
  Transition(Stepper& stepper, State& state, Choices& choices);

  /// These two are for a move whose state is not stored, or only if it has read one of the cells
  /// quietly.
  void leave_out_monitor() { has_monitor_ = false; }
  void show_monitor_only_reads_of(const CellSet& cells) { awaited_ = &cells; }

  /// The moves.
  void start();
  void call(int method, int id);
  void resume(std::size_t thread, bool is_new_call = false);
  void observe(Store before);

  /// After one of them.
  Step finish_step();
  const Accesses& accesses() const { return memory_.accesses(); }

private:
  void switch_to(int thread);
  void forget_the_past();
  void note_regrouping();
  void run(Thread& thread);
  Transaction transaction(Thread& thread, Granularity granularity);
  void park(Thread& thread);
  void finish(Thread& thread);
  void call_out(Thread& thread);
  bool receive_reply(Thread& thread);
  bool receive(const Cases& cases, std::span<Term> slots, int id, Cells& gained);
  bool give(Thread& thread, const Cases& cases, std::span<Term> slots, Cells& given);
  void track_extra_state(Thread& thread, std::span<const Term> values, const Cells& transferred,
                         bool is_call);
  void run_monitor(llvm::function_ref<bool(LinearizationMonitor&)> advance);
  void record(SymbolicMove move);
  bool is_running() const { return memory_.is_running() && step_.result != Step::Result::unproved; }
  int now() const;

  Stepper& stepper_;
  const Setup& setup_;
  const PassRules& rules_;
  Reached& reached_;
  State& state_;
  Path path_;
  Memory memory_;
  std::optional<WeakMemory> weak_; ///< Of the thread that moves.
  std::optional<int> returned_;    ///< The routine. It counts only if the model allows the step.
  bool is_new_call_ = false;
  bool has_monitor_ = rules_.guess != nullptr;
  const CellSet* awaited_ = nullptr;
  Step step_{Step::Result::moved};
};

} // namespace handoff::search
