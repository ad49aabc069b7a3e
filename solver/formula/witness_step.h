// One step of the specification on one path: its start, a call, an atomic step, or a return.
#pragma once

#include "solver/formula/witness_memory.h"

namespace handoff::formula {

struct WitnessThread {
  /// The calls of the subject that it has yet to return from, as a range of indices.
  std::size_t call = 0;
  std::size_t end = 0;
  const Routine* routine = nullptr; ///< Null between calls.
  bool stays_pending = false;
  Label label = 0;
  llvm::SmallVector<Term, 12> locals;
  llvm::SmallVector<int, 4> repeats; ///< Of each loop.

  bool is_done() const { return call == end || stays_pending; }
  bool is_about_to_return() const {
    return routine != nullptr &&
           std::holds_alternative<command::Return>(routine->code[label].command);
  }
};

struct WitnessState {
  PathFacts facts;
  MemoryContents memory;
  llvm::SmallVector<WitnessThread, 2> threads;
};

class WitnessStep {
public:
  /// The step changes `state`.
  WitnessStep(PathContext& context, const unrolling::Run& subject, WitnessState& state,
              Picks& picks);

  const WitnessPath& path() const { return path_; }

  /// Takes an initial state with no larger a footprint than the subject's, and runs `init`.
  void start();
  /// The thread makes its next call and that call's first atomic step, or a later step, or returns.
  void advance(std::size_t thread);
  /// The calls that have not returned, each the last of its thread, stay pending.
  void finish();

private:
  void enter(WitnessThread& thread, const Routine& routine, std::span<const Term> arguments);
  void run_atomic_step(WitnessThread& thread, Term tid);
  void make_call(WitnessThread& thread);
  void make_return(WitnessThread& thread, Term tid);
  void give_back(const unrolling::CallTerms& call, Term result);

  unrolling::Workspace& workspace_;
  Terms& terms_;
  const Component& specification_;
  const unrolling::Run& subject_;
  WitnessState& state_;
  WitnessPath path_;
  WitnessMemory memory_;
};

} // namespace handoff::formula
