// Whatever happens under sc can happen under tso, and that under c11. So a violation under a
// stronger model is evidence too.
#include "property_comparison.h"

#include "models/trace/replay.h"
#include "property_brute_force.h"
#include "solver/names.h"

#include <ctime>

#include <fmt/core.h>

namespace handoff::differential {
namespace {

/// The others differ only in passes that properties do not use.
bool decides_properties(const Decider& decider, MemoryModel model) {
  const bool is_for_weak_memory =
      decider.name == "search-no-race-freedom" || decider.name == "search-no-views";
  return decider.name.starts_with("search") && (!is_for_weak_memory || model != MemoryModel::sc) &&
         !std::set<std::string>{"search-eager", "search-no-modular", "search-no-witness",
                                "search-no-scalarsets", "search-no-dead-cells"}
              .contains(decider.name);
}

int calls_in(const Schedule& schedule) {
  return int(std::ranges::count(schedule.moves, Move::Kind::call, &Move::kind));
}

class PropertyHearing {
public:
  PropertyHearing(const Problem& problem, const Panel& panel, SmallValues values)
      : problem_(problem), panel_(panel), values_(values) {}

  Comparison run() {
    ask_oracle();
    if (problem_.memory_model == MemoryModel::c11) {
      Problem stronger = problem_;
      stronger.memory_model = MemoryModel::tso;
      ask({"search-on-tso", run_search_engine}, stronger);
      answers_.clear();
    }
    for (const Decider& decider : panel_.deciders)
      if (decides_properties(decider, problem_.memory_model)) ask(decider, problem_);
    for (const auto& [name, outcome] : answers_) judge(name, outcome);
    result_.verdict = !result_.evidence.empty() ? name_of(result_.evidence.front().kind)
                      : answers_.empty()        ? "unknown"
                      : oracle_.has_excused     ? "verified, with calls that wait"
                                                : "verified";
    return std::move(result_);
  }

private:
  void note_time(const std::string& name, std::clock_t start) {
    result_.seconds[name] += double(std::clock() - start) / CLOCKS_PER_SEC;
  }

  ViolationKind kind() const {
    constexpr std::array kinds{ViolationKind::hang, ViolationKind::not_lock_free,
                               ViolationKind::leak};
    return kinds.at(std::size_t(problem_.property.value()));
  }

  void ask_oracle() {
    const std::clock_t start = std::clock();
    oracle_ = brute_force_property(problem_, panel_.effort);
    note_time("oracle", start);
    result_.oracle_refutes = oracle_.calls.has_value();
    result_.oracle_is_exhaustive = oracle_.is_exhaustive;
    if (oracle_.calls)
      result_.evidence.push_back({"oracle", kind(), *oracle_.calls, false,
                                  fmt::format("a violation with {} calls", *oracle_.calls)});
  }

  void ask(const Decider& decider, const Problem& problem) {
    const std::clock_t start = std::clock();
    Outcome outcome = decider.engine(problem, decider.options, budget_of(panel_));
    note_time(decider.name, start);
    if (outcome.verdict == Verdict::unknown) {
      if (outcome.reason == UnknownReason::internal)
        object(decider.name, "it reports an internal error", outcome.detail);
      result_.undecided.push_back(decider.name + ": " + std::string(name_of(outcome.reason)));
      return;
    }
    if (outcome.verdict == Verdict::verified || replays(decider.name, problem, outcome))
      answers_.emplace_back(decider.name, std::move(outcome));
  }

  bool replays(const std::string& name, const Problem& problem, const Outcome& outcome) {
    const Replay run = replay(problem, outcome.schedule);
    if (run.stuck_at || !run.trace.fault || run.trace.fault->kind != kind()) {
      object(name, "its schedule does not replay", run.why_stuck + run.cycle_flaw);
      return false;
    }
    result_.evidence.push_back(
        {name, kind(), calls_in(outcome.schedule), false, run.trace.fault->sentence});
    return true;
  }

  /// Replay cannot tell whether a specification excuses a hang, but brute force can.
  void judge(const std::string& name, const Outcome& outcome) {
    const bool verifies = outcome.verdict == Verdict::verified;
    const int calls = verifies ? INT_MAX : calls_in(outcome.schedule);
    if (values_ == SmallValues::suffice && problem_.memory_model == MemoryModel::sc &&
        oracle_.is_exhaustive && calls < oracle_.calls.value_or(INT_MAX))
      return object(name, "it refutes what brute force verifies", "");
    for (const Evidence& evidence : result_.evidence)
      if (evidence.calls < calls && outcome.cut_loops.empty())
        return object(
            name, verifies ? "it verifies what is refuted" : "its counterexample is not a shortest",
            evidence.source + " finds " + evidence.story);
  }

  void object(const std::string& decider, std::string complaint, std::string detail) {
    result_.disagreements.push_back({decider, std::move(complaint), std::move(detail)});
  }

  const Problem& problem_;
  const Panel& panel_;
  SmallValues values_;
  PropertyBruteForce oracle_;
  std::vector<std::pair<std::string, Outcome>> answers_;
  Comparison result_;
};

} // namespace

Comparison compare_on_property(Problem problem, Property property, const Panel& panel,
                               SmallValues values) {
  const Outcome claim = run_search_engine(problem, {}, budget_of(panel));
  if (claim.verdict != Verdict::verified)
    return {.verdict = claim.verdict == Verdict::violated ? "the claim fails" : "unknown"};
  problem.property = property;
  if (property != Property::terminates) problem.specification = nullptr;
  return PropertyHearing(problem, panel, values).run();
}

} // namespace handoff::differential
