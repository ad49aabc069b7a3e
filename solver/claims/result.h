// The result of a check, as reports show it.
#pragma once

#include "models/trace/trace.h"
#include "solver/contracts/checks.h"
#include "solver/histories/membership.h"

namespace handoff {

/// A violation that the reference interpreter has confirmed.
struct Counterexample {
  std::string component; ///< Whose execution it is.
  std::string sentence;  ///< What went wrong.
  std::string goal;      ///< The Goal::key of what it refutes.
  Bounds bounds;         ///< The bounds of that goal.
  /// Absent for a violation by a contract.
  std::optional<Schedule> schedule;
  std::optional<Trace> trace;
  /// For a history that cannot be explained: how much of it can, and what is allowed next.
  std::optional<Membership> explanation;
  std::optional<ContractWitness> contract_witness;
};

/// One hypothesis of a claim, such as a side condition of the frame rule.
struct Obligation {
  std::string title;
  std::optional<Verdict> verdict; ///< Absent if it was not reached.
  std::optional<Bounds> bounds;
  double seconds = 0;
};

/// What the executions of a pass reached: the evidence that it is not vacuous.
struct Coverage {
  bool of_client = false;
  std::vector<std::string> routines; ///< The contract's methods, or the threads that have an end.
  std::vector<std::string> called;
  std::vector<std::string> returning;
};

struct CheckResult {
  std::string name;
  std::string claim;
  SourcePos pos;
  Verdict verdict = Verdict::unknown;

  ViolationKind kind = ViolationKind::assertion;
  std::optional<Counterexample> counterexample;
  UnknownReason reason = UnknownReason::solver;
  /// Why it is unknown, or what a failed side condition does and does not mean.
  std::string detail;

  MemoryModel memory_model = MemoryModel::sc;
  std::vector<Property> properties;
  /// Of a violation under weak memory: the verdict on the same goal under sequential consistency.
  std::optional<Verdict> verdict_under_sc;
  Bounds bounds;
  std::optional<Bounds> finished_bounds; ///< The largest that passed, if not all did.
  /// Of a pass: Z3 proved it from the unrolled program, for executions with up to this many calls.
  /// Absent if the formula engine was not asked.
  std::optional<int> confirmed_calls;
  Generality generality; ///< Of a pass.
  bool loops_cut = true;
  std::vector<SourcePos> cut_loops;
  bool depth_cut = false; ///< Whether the depth of predicates may have hidden an execution.
  std::optional<Coverage> coverage;
  std::vector<std::string> assumptions; ///< Such as sequential consistency.
  std::vector<std::string> warnings;
  std::vector<Obligation> obligations;
  Statistics statistics;
  double seconds = 0;
};

/// Withdraws any verdict. `why` may be a phrase; it is added to the detail as a sentence.
void make_unknown(CheckResult& result, UnknownReason reason, std::string_view why);

/// Tells the user of a fault in Handoff.
void add_internal_error(CheckResult& result, std::string_view what);
bool reports_internal_error(const CheckResult& result);

/// Appends `phrase` with a full stop, after a space.
void add_sentence(std::string& text, std::string_view phrase);
/// Adds up the counts and times.
void add_effort(Statistics& total, const Statistics& part);
/// Appends the elements of `more` that are not there yet.
template <class Item, class Items>
void add_distinct(std::vector<Item>& items, const Items& more) {
  for (const Item& item : more)
    if (std::ranges::find(items, item) == items.end()) items.push_back(item);
}

} // namespace handoff
