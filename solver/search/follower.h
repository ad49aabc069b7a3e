// Runs a specification beside the library, in State::specifications. Every run that a follower
// keeps is a real one, but it does not keep them all, so it can prove and never refute.
#pragma once

#include "solver/search/setup.h"
#include "solver/search/specification_run.h"

namespace handoff::search {

struct WitnessPlan {
  enum class Effect : std::uint8_t {
    at_first_write, ///< The first for good (see Stride); or at the return, if there is none.
    at_return,
    any_time, ///< No guess: keep a run for every order of the pending calls.
  };
  Effect effect;
  /// A call without effect may instead return what was right at any of its steps.
  bool observes = false;
};

/// What the two kinds of follower share. Each member that gives a Boolean gives false if no run is
/// left.
class Follower {
public:
  Follower(const Setup& setup, const WitnessPlan& plan, State& state, Path& path);
  virtual ~Follower() = default;

  bool start(const Cells& footprint);
  virtual bool follow_call(Thread& thread, std::span<const Term> arguments,
                           const Cells& received) = 0;
  virtual bool follow_stride(Thread& thread, const Stride& stride) = 0;
  virtual bool follow_return(Thread& thread, Term result, const Cells& given) = 0;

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

  const WitnessPlan& plan() const { return plan_; }
  State& state() const { return state_; }
  Path& path() const { return path_; }
  /// Notes that a run would have gone on if the condition held.
  void wish_for(Term condition) { demands_.push_back(condition); }

private:
  const Program& program_;
  const WitnessPlan& plan_;
  State& state_;
  Path& path_;
  int repeats_;
  TermList demands_;
};

/// Keeps one run, by the plan's guess about where each call takes effect.
class SingleRunFollower final : public Follower {
public:
  using Follower::Follower;
  bool follow_call(Thread& thread, std::span<const Term> arguments, const Cells& received) override;
  bool follow_stride(Thread& thread, const Stride& stride) override;
  bool follow_return(Thread& thread, Term result, const Cells& given) override;

private:
  Store& store() const { return state().specifications.front(); }
  bool adopt(Action action);
  bool commit(Thread& thread);
  void observe(Thread& thread);
};

/// Keeps a run for each way in which the pending calls may have taken effect, and extends them only
/// when a return forces it: Lowe's just-in-time linearization. Thread::results has one entry for
/// each run.
class AllOrdersFollower final : public Follower {
public:
  using Follower::Follower;
  bool follow_call(Thread& thread, std::span<const Term> arguments, const Cells& received) override;
  bool follow_stride(Thread& /*thread*/, const Stride& /*stride*/) override { return true; }
  bool follow_return(Thread& thread, Term result, const Cells& given) override;

private:
  struct Run {
    Store store;
    TermList results; ///< By thread.
    bool operator==(const Run&) const = default;
  };

  static Term not_run() { return Term::truth(false); }
  std::vector<Run> current_runs() const;
  void keep(std::vector<Run> runs);
  void finish_run(Run& run, const Thread& thread, Term result, const Cells& given,
                  llvm::function_ref<void(Run)> visit);
  static void add(std::vector<Run>& runs, Run run);
};

} // namespace handoff::search
