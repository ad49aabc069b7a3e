#include "solver/formula/deepening.h"

#include "solver/formula/mixes.h"

#include <algorithm>
#include <future>

namespace handoff::formula {

Deepening::Deepening(const Problem& problem, const EngineOptions& options, const Budget& budget,
                     std::deque<Workbench>& workbenches)
    : problem_(problem), options_(options), budget_(budget), workbenches_(workbenches) {
  outcome_.statistics.decided_by = "formula";
}

void Deepening::advance() {
  const SolverUsage before = usage();
  try {
    check_all();
    if (const Job* stopped = first_stopped())
      conclude(*stopped);
    else
      finish_round();
  } catch (...) {
    const Undecided failure = current_failure();
    outcome_.reason = failure.reason;
    outcome_.detail = failure.what();
    is_over_ = true;
  }
  outcome_.statistics.solver_queries += usage().queries - before.queries;
  outcome_.statistics.solver_seconds += usage().seconds - before.seconds;
}

SolverUsage Deepening::usage() const {
  SolverUsage total;
  for (const Workbench& workbench : workbenches_) {
    total.queries += workbench.smt.usage().queries;
    total.seconds += workbench.smt.usage().seconds;
  }
  return total;
}

Deepening::Job& Deepening::add_job(std::size_t workbench) {
  if (workbench == workbenches_.size())
    workbenches_.emplace_back(*problem_.model, options_, budget_);
  Workbench& its_own = workbenches_[workbench];
  return jobs_.emplace_back(Job{its_own, MixChecker(problem_, options_, its_own), outcome_});
}

void Deepening::check_all() {
  // Mixes of fewer calls are decided sooner than another Z3 is started.
  constexpr int fewest_calls_for_jobs = 3;
  const bool is_divided = calls_ >= fewest_calls_for_jobs && options_.allowance == nullptr;
  while (int(jobs_.size()) < (is_divided ? std::max(options_.jobs, 1) : 1)) add_job(jobs_.size());

  unrolling::Guesses widest;
  for (Job& job : jobs_) widest.widen_to(job.checker.guesses());
  for (Job& job : jobs_) {
    job.checker.guesses() = widest;
    job.found = outcome_;
  }
  std::vector<std::future<std::uint64_t>> others;
  for (std::size_t job = 1; job < jobs_.size(); ++job)
    // Where the system refuses a thread, the job runs on this one afterwards.
    others.push_back(
        std::async(std::launch::async | std::launch::deferred, &Deepening::work, this, job));
  const std::uint64_t end = work(0);
  for (auto& other : others) other.get();
  mixes_ = end;
}

/// The jobs get the mixes in turn, so that each does the same work in every run. Gives the number
/// after that of the last mix.
std::uint64_t Deepening::work(std::size_t index) {
  const bool is_called = problem_.offers != nullptr;
  const auto shards = std::uint64_t(options_.shard.count);
  std::uint64_t next = mixes_;
  const auto visit = [&](const unrolling::Mix& mix) {
    const std::uint64_t number = next++;
    // Every shard checks the initial state, so that all name a fault in it alike.
    const bool is_in_shard =
        int(number % shards) == options_.shard.index || (is_called && calls_ == 0);
    return !is_in_shard || number / shards % jobs_.size() != index ||
           check(jobs_[index], number, mix);
  };
  for_each_mix(is_called ? int(problem_.offers->methods.size()) : 0,
               calls_ > 0 ? problem_.bounds.threads : 0, calls_, symmetry_of(problem_), visit);
  return next;
}

/// False if the job is to stop.
bool Deepening::check(Job& job, std::uint64_t number, const unrolling::Mix& mix) {
  {
    const std::lock_guard lock(mutex_);
    if (number > first_setback_) return false;
    job.number = number;
  }
  std::optional<Undecided> failure;
  try {
    job.checker.check(mix, job.found);
    if (job.found.verdict != Verdict::violated) return true;
  } catch (...) {
    failure = current_failure();
    if (failure->reason == UnknownReason::specification_cut) {
      job.inconclusive = failure;
      return true;
    }
  }
  job.setback = {number, mix, failure};
  const std::lock_guard lock(mutex_);
  first_setback_ = std::min(first_setback_, number);
  for (Job& other : jobs_)
    if (other.number > number) other.workbench.budget.cancel();
  return false;
}

/// The job with the setback that one job alone would have met. Once time or memory has run out, any
/// violation is better.
const Deepening::Job* Deepening::first_stopped() const {
  const bool is_exhausted = budget_.exhausted().has_value();
  const auto rank = [&](const Setback& it) {
    return std::pair(is_exhausted && it.failure, it.number);
  };
  const Job* first = nullptr;
  for (const Job& job : jobs_)
    if (job.setback && (first == nullptr || rank(*job.setback) < rank(*first->setback)))
      first = &job;
  return first;
}

/// The counterexample is found again from a fresh start, so that it does not depend on which other
/// mixes its job had.
void Deepening::conclude(const Job& stopped) {
  const Setback& setback = stopped.setback.value();
  if (setback.failure) throw Undecided(*setback.failure);
  Job& fresh = add_job(workbenches_.size());
  check(fresh, 0, setback.mix);
  outcome_ = fresh.found.verdict == Verdict::violated ? fresh.found : stopped.found;
  is_over_ = true;
}

void Deepening::finish_round() {
  std::optional<Undecided> inconclusive;
  for (const Job& job : jobs_) {
    const Outcome& found = job.found;
    outcome_.cut_loops.insert(found.cut_loops.begin(), found.cut_loops.end());
    outcome_.depth_cut |= found.depth_cut;
    outcome_.called.insert(found.called.begin(), found.called.end());
    outcome_.returning.insert(found.returning.begin(), found.returning.end());
    outcome_.most_linked_calls = std::max(outcome_.most_linked_calls, found.most_linked_calls);
    if (job.inconclusive) inconclusive = job.inconclusive;
  }
  if (!inconclusive) {
    outcome_.calls_finished = calls_;
    if (options_.on_progress) options_.on_progress(calls_);
  }
  is_over_ = problem_.offers == nullptr || calls_++ >= problem_.bounds.calls;
  if (!is_over_) return;
  if (inconclusive) throw Undecided(*inconclusive);
  outcome_.verdict = Verdict::verified;
}

} // namespace handoff::formula
