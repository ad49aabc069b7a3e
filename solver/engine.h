// What an engine is given beside its Problem, and what it answers.
#pragma once

#include "models/interpreter/schedule.h"
#include "models/ir/problem.h"
#include "solver/budget.h"
#include "solver/reductions.h"

#include <functional>
#include <set>
#include <span>

namespace handoff {

class Allowance;
class QueryDump;

/// Part `index` of `count`, from zero. A problem is verified when all of its parts are.
struct Shard {
  int index = 0;
  int count = 1;
};

struct EngineOptions {
  Reductions reductions;
  Shard shard;
  int jobs = 1;
  /// Find Outcome::most_linked_calls, which makes the search visit more states.
  bool count_linked_calls = false;
  /// The search tries the passes that can only prove once the exact one exceeds this many states.
  std::uint64_t small_problem_states = 10'000;
  std::uint64_t most_states = UINT64_MAX; ///< The search gives up on a pass that has more.
  bool only_deadlocks = false;            ///< Other hangs do not count against `terminates`.
  QueryDump* dump = nullptr;
  /// Told, from any thread, each time that all executions with so many calls have passed.
  std::function<void(int calls)> on_progress;
  /// The formula engine then uses one job, and gives up when this is spent.
  Allowance* allowance = nullptr;
  /// The search tells it, from any thread, what its questions about arithmetic have cost, in the
  /// units of an Allowance.
  std::function<void(std::uint64_t work)> on_arithmetic;
};

struct Statistics {
  std::uint64_t states = 0;
  std::uint64_t solver_queries = 0;
  double solver_seconds = 0;
  std::string decided_by; ///< The engine and its pass, such as "search: modular".
};

/// The bounds on a library's client that a pass does not depend on.
struct Generality {
  bool any_calls = false;
  bool any_threads = false;
};

struct Outcome {
  Verdict verdict = Verdict::unknown;

  /// Of a violation. The schedule has as few calls as any, and has not been replayed yet. For
  /// `not_linearizable` and `footprint`, it is its history that the specification cannot produce.
  ViolationKind kind = ViolationKind::assertion;
  Schedule schedule;

  UnknownReason reason = UnknownReason::solver;
  std::string detail;

  /// All executions with up to this many calls passed; -1 if not even the initial state did.
  int calls_finished = -1;
  std::set<SourcePos> cut_loops; ///< The loops whose bound hid, or may have hidden, an execution.
  bool depth_cut = false;        ///< The depth of predicates did.
  /// Of a pass: the methods that some execution really calls, and those that one returns from.
  /// For a client, `returning` has the name of each thread that can finish.
  std::set<std::string> called;
  std::set<std::string> returning;
  Generality generality;
  int most_linked_calls = 0; ///< In one execution.
  /// Faults of Handoff's that were noticed, and on which the verdict does not rest.
  std::vector<std::string> internal_errors;

  Statistics statistics;

  bool is_cut() const { return !cut_loops.empty() || depth_cut; }
};

/// Neither throws: whatever goes wrong is an `unknown` with its reason.
Outcome run_search_engine(const Problem& problem, const EngineOptions& options,
                          const Budget& budget);
Outcome run_formula_engine(const Problem& problem, const EngineOptions& options,
                           const Budget& budget);

struct EngineTask {
  Problem problem;
  EngineOptions options;
};

/// Takes problems of one model through one number of calls after another, all in step, up to the
/// first that does not pass or that the allowance is far too small for. Those that it leaves
/// unfinished are `unknown` without a detail. The tasks must have the same dump and allowance.
std::vector<Outcome> run_formula_engine_in_step(std::span<const EngineTask> tasks,
                                                const Budget& budget);

} // namespace handoff
