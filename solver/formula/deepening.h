// Takes one problem through its mixes of calls, fewest calls first, and deals them out to shards
// and jobs.
#pragma once

#include "solver/formula/mix_checker.h"

#include <deque>
#include <mutex>

namespace handoff::formula {

class Deepening {
public:
  /// It adds to `workbenches` as it needs them. Once it is over without a pass, they are spent.
  Deepening(const Problem& problem, const EngineOptions& options, const Budget& budget,
            std::deque<Workbench>& workbenches);

  /// Checks the mixes with one call more. Whatever goes wrong ends it with `unknown`.
  void advance();
  bool is_over() const { return is_over_; }
  /// Until it is over, the verdict is `unknown` and only the calls that are finished count.
  const Outcome& outcome() const { return outcome_; }

private:
  /// A mix that is violated, or else cannot be decided.
  struct Setback {
    std::uint64_t number = 0;
    unrolling::Mix mix;
    std::optional<Undecided> failure;
  };

  struct Job {
    Workbench& workbench;
    MixChecker checker;
    Outcome found;
    std::uint64_t number = 0;       ///< Of the mix that it is at.
    std::optional<Setback> setback; ///< The one that stopped it.
    /// The bound cut the specification. The job goes on, since another mix may fail for certain.
    std::optional<Undecided> inconclusive;
  };

  Job& add_job(std::size_t workbench);
  void check_all();
  std::uint64_t work(std::size_t index);
  bool check(Job& job, std::uint64_t number, const unrolling::Mix& mix);
  const Job* first_stopped() const;
  void conclude(const Job& stopped);
  void finish_round();
  SolverUsage usage() const;

  const Problem& problem_;
  const EngineOptions& options_;
  const Budget& budget_;
  std::deque<Workbench>& workbenches_;
  std::deque<Job> jobs_;
  int calls_ = 0;           ///< Of the mixes that are checked next.
  std::uint64_t mixes_ = 0; ///< How many have fewer.
  bool is_over_ = false;
  Outcome outcome_;

  std::mutex mutex_; ///< For what follows, and Job::number.
  std::uint64_t first_setback_ = UINT64_MAX;
};

} // namespace handoff::formula
