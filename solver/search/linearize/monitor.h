// Runs a specification beside the library, in State::specifications. Every run that a monitor
// keeps is a real one, but it does not keep them all, so it can prove and never refute.
#pragma once

#include "solver/search/linearize/specification_run.h"
#include "solver/search/state/setup.h"

#include <llvm/ADT/StringMap.h>

#include <deque>

namespace handoff::search {

struct LinearizationGuess {
  enum class Effect : std::uint8_t {
    at_first_write, ///< At the call's first committed write, or at its return if it has none.
    at_return,
    any_time, ///< No guess: keep a run for every order of the pending calls.
  };
  Effect effect;
  /// A call without effect may instead return what was right at any of its steps.
  bool observes = false;
  /// Or what was right before the effect of any other call. Only a write that gives it an effect
  /// then commits it, and none of those in `passed_over`.
  bool observes_others = false;
  /// A call that returns without having been committed may cancel out with a pending one.
  bool pairs_calls = false;
  std::set<Site> passed_over;
};

struct MonitoredRun {
  Store store;
  TermList results; ///< By thread.
};

/// What the monitors of one thread of the search keep from step to step.
struct MonitorScratch {
  /// Where they run the specification: a stack that never shrinks, so that it keeps its storage.
  std::deque<std::pair<PathCondition, Store>> frames;
  std::size_t height = 0;
  /// The runs that recent returns have left, by all that they depend on. Many states of a library
  /// look the same to its specification.
  llvm::StringMap<std::vector<MonitoredRun>> runs_after_returns;
};

/// What the two kinds of monitor share. start() and the on_* members give false if no run is
/// left.
class LinearizationMonitor {
public:
  LinearizationMonitor(const Setup& setup, const LinearizationGuess& guess, State& state,
                       const Memory& library, MonitorScratch& scratch);
  virtual ~LinearizationMonitor() = default;

  bool start(const Cells& footprint);
  virtual bool on_call(Thread& thread, std::span<const Term> arguments, const Cells& received) = 0;
  virtual bool on_transaction(Thread& thread, const Transaction& transaction) = 0;
  /// For a return whose transaction has no write that the guess takes for a linearization point.
  virtual void before_return_without_write(Thread& /*thread*/, Term /*result*/) {}
  virtual bool on_return(Thread& thread, Term result, const Cells& given) = 0;

protected:
  /// Gives a result, or nothing if this way through does not work.
  using Action = llvm::function_ref<std::optional<Term>(Memory&)>;
  /// Gives true to stop at this outcome.
  using Visit = llvm::function_ref<bool(Store&, Term result)>;

  /// Stands for a value that the specification chose, and that nothing depends on yet.
  static Term undecided() { return Term::truth(true); }

  /// Offers each outcome of the action that holds whatever the library's variables are.
  bool offer(Store& from, Action action, Visit visit);
  /// Repeats `trial` while it fails after offer() has passed over an outcome for the library's
  /// variables; each time, the library's path first splits on what that outcome needed.
  bool with_splitting(llvm::function_ref<bool()> trial);

  static std::optional<Term> take_in(Memory& memory, const Cells& received);
  static std::optional<Term> hand_over(Memory& memory, const Cells& given);
  std::optional<Term> run_call(Memory& memory, const Thread& thread) const;
  std::optional<Term> run_and_return(Memory& memory, const Thread& thread, Term result,
                                     const Cells& given) const;

  /// What the library's call would return if it ran alone from here. Only a hint.
  std::optional<Term> foresee_result(const Thread& thread) const;

  const Program& program() const { return program_; }
  const LinearizationGuess& guess() const { return guess_; }
  State& state() const { return state_; }
  MonitorScratch& scratch() const { return scratch_; }
  Path& path() const { return path_; }
  /// Notes that a run would have gone on if the condition held.
  void wish_for(Term condition) { demands_.push_back(condition); }

private:
  const Program& subject_;
  const Program& program_;
  const LinearizationGuess& guess_;
  State& state_;
  const Memory& library_;
  Path& path_;
  MonitorScratch& scratch_;
  int repeats_;
  TermList demands_;
};

/// Keeps one run, in which each call takes effect at the guessed linearization point.
class SingleRunMonitor final : public LinearizationMonitor {
public:
  using LinearizationMonitor::LinearizationMonitor;
  bool on_call(Thread& thread, std::span<const Term> arguments, const Cells& received) override;
  bool on_transaction(Thread& thread, const Transaction& transaction) override;
  void before_return_without_write(Thread& thread, Term result) override;
  bool on_return(Thread& thread, Term result, const Cells& given) override;
  /// Lets each pending call but `mover` see that the specification has changed from `before`.
  void show_to_others(const Thread* mover, Store& before);

private:
  Store& store() const { return state().specifications.front(); }
  /// Without splitting the library's path.
  bool adopt_as_it_is(Action action);
  bool adopt(Action action);
  bool commit(Thread& thread, bool needs_effect);
  std::optional<Term> result_of_partner(const Thread& thread, Term result, const Thread& partner,
                                        bool is_partner_first);
  void observe(Thread& thread);
  void observe_what_is_lost(Thread& thread, Store& before);
  TermList changed_keys(const Store& before) const;
};

/// Keeps a run for each way in which the pending calls may have taken effect, and extends them only
/// when a return forces it: Lowe's just-in-time linearization. Thread::results has one entry for
/// each run.
class AllOrdersMonitor final : public LinearizationMonitor {
public:
  using LinearizationMonitor::LinearizationMonitor;
  bool on_call(Thread& thread, std::span<const Term> arguments, const Cells& received) override;
  bool on_transaction(Thread& /*thread*/, const Transaction& /*transaction*/) override {
    return true;
  }
  bool on_return(Thread& thread, Term result, const Cells& given) override;

private:
  using Run = MonitoredRun;
  using Runs = llvm::SmallVector<Run, 8>;

  static Term not_run() { return Term::truth(false); }
  Runs current_runs() const;
  void keep(std::span<const Run> runs);
  llvm::SmallVector<std::uint64_t, 128> key_of_return(const Thread& thread, Term result,
                                                      const Cells& given) const;
  std::vector<Run> runs_after_return(const Thread& thread, Term result, const Cells& given,
                                     bool& has_too_many);
  void finish_run(Run& run, const Thread& thread, Term result, const Cells& given, Runs& finished);
  bool is_needless(const Run& run, Runs& others);
  static void add(Runs& runs, const Store& store, const TermList& results);
};

} // namespace handoff::search
