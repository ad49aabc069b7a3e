// How the engines check and relieve each other: `--engine auto` and `--engine both`.
#include "frontend/load.h"
#include "solver/claims/check.h"

#include <catch2/catch.hpp>

using namespace handoff;

namespace {

struct TwoEngines {
  CheckResult run(std::string_view name, const Budget& budget = {}) const {
    return run_check(model, *find_named(model.checks, name), options, budget);
  }

  const Model model =
      llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/tests/solver/formula/inputs/opinions.own"));
  CheckOptions options;
};

Outcome pass_anything(const Problem& problem, const EngineOptions&, const Budget&) {
  Outcome outcome{.verdict = Verdict::verified};
  for (const MethodContract& method : problem.offers->methods)
    outcome.returning.insert(method.name);
  return outcome;
}

Outcome pass_with_a_cut(const Problem& problem, const EngineOptions& options,
                        const Budget& budget) {
  Outcome outcome = pass_anything(problem, options, budget);
  outcome.cut_loops.insert(problem.subject->pos);
  return outcome;
}

Outcome give_no_answer(const Problem&, const EngineOptions&, const Budget&) {
  return {.reason = UnknownReason::limit, .detail = "too much"};
}

} // namespace

TEST_CASE_METHOD(TwoEngines, "Z3 proves a pass of the search again") {
  options.engine = GENERATE(EngineChoice::automatic, EngineChoice::both);
  const CheckResult result = run("counts");
  CHECK(result.verdict == Verdict::verified);
  CHECK(result.confirmed_calls == 4);
  CHECK(result.statistics.solver_queries > 0);
  CHECK_THAT(result.statistics.decided_by, Catch::StartsWith("search"));
  CHECK(result.detail.empty());
}

TEST_CASE_METHOD(TwoEngines, "A pass says if a bound cut Z3's proof and not that of the search") {
  const CheckResult result = run("toggles");
  CHECK_FALSE(result.loops_cut);
  CHECK(result.confirmed_calls == 2);
  CHECK_THAT(result.detail, Catch::Contains("Z3's proof leaves out"));
}

TEST_CASE_METHOD(TwoEngines, "The search alone claims no confirmation") {
  options.engine = EngineChoice::search;
  CHECK_FALSE(run("counts").confirmed_calls);
}

TEST_CASE_METHOD(TwoEngines, "More work confirms more calls, and as many in every run") {
  std::set<int> seen;
  int last = 0;
  for (options.confirmation_work = 1; last < 4; options.confirmation_work *= 3) {
    options.engines.jobs = 1;
    const CheckResult result = run("counts");
    REQUIRE(result.verdict == Verdict::verified);
    REQUIRE(result.confirmed_calls >= last);
    seen.insert(last = result.confirmed_calls.value());
    options.engines.jobs = 2;
    const CheckResult again = run("counts");
    CHECK(again.confirmed_calls == last);
    CHECK(again.statistics.solver_queries == result.statistics.solver_queries);
  }
  CHECK(seen.contains(0));
  CHECK(seen.size() > 2);
}

TEST_CASE_METHOD(TwoEngines, "The allowance stops Z3 inside a query") {
  options.deciders.search = pass_anything;
  options.confirmation_work /= 10;
  const Model hard = llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/tests/cli/inputs/hard.own"));
  const CheckResult result = run_check(hard, *find_named(hard.checks, "hard"), options, Budget());
  CHECK(result.verdict == Verdict::verified);
  CHECK(result.confirmed_calls == 2);
}

TEST_CASE_METHOD(TwoEngines, "A budget that ends after the search takes a pass only from `both`") {
  Budget budget;
  options.on_progress = [&](const Progress& progress) {
    if (progress.obligation.starts_with("Z3")) budget.cancel();
  };
  SECTION("auto") {
    std::optional<Verdict> provisional;
    options.on_verdict = [&](const CheckResult& pass) { provisional = pass.verdict; };
    const CheckResult result = run("counts", budget);
    CHECK(provisional == Verdict::verified);
    CHECK(result.verdict == Verdict::verified);
    CHECK(result.confirmed_calls == 0);
  }
  SECTION("both") {
    options.engine = EngineChoice::both;
    const CheckResult result = run("counts", budget);
    CHECK(result.verdict == Verdict::unknown);
    CHECK(result.reason == UnknownReason::interrupted);
    CHECK_FALSE(result.confirmed_calls);
  }
}

TEST_CASE_METHOD(TwoEngines, "A counterexample wins over a wrong pass, which is reported") {
  options.engine = GENERATE(EngineChoice::automatic, EngineChoice::both);
  options.deciders.search = pass_anything;
  const CheckResult result = run("loses");
  REQUIRE(result.verdict == Verdict::violated);
  CHECK(result.kind == ViolationKind::not_linearizable);
  CHECK(result.counterexample->trace);
  CHECK(result.obligations.back().verdict == Verdict::violated);
  CHECK_THAT(result.detail, Catch::Contains("INTERNAL ERROR"));
  CHECK_FALSE(result.confirmed_calls);
}

TEST_CASE_METHOD(TwoEngines, "A violation beyond a cut loop, or in another shard, is no error") {
  int violations = 0;
  const auto expect_no_error = [&] {
    const CheckResult result = run("loses");
    violations += int(result.verdict == Verdict::violated);
    CHECK_FALSE(reports_internal_error(result));
  };
  options.deciders.search = pass_with_a_cut;
  expect_no_error();
  options.deciders.search = pass_anything;
  for (const int index : {0, 1}) {
    options.engines.shard = {index, 2};
    expect_no_error();
  }
  CHECK(violations >= 2);
}

TEST_CASE_METHOD(TwoEngines, "`both` reports a formula engine that misses a violation") {
  options.engine = EngineChoice::both;
  CHECK_FALSE(reports_internal_error(run("loses")));
  options.deciders.formula = pass_anything;
  const CheckResult result = run("loses");
  CHECK(result.verdict == Verdict::violated);
  CHECK(reports_internal_error(result));
}

TEST_CASE_METHOD(TwoEngines, "The formula engine stands in for the search, but not under `both`") {
  options.deciders.search = give_no_answer;
  CHECK(run("counts").confirmed_calls == 4);
  options.engine = EngineChoice::both;
  CHECK(run("counts").verdict == Verdict::unknown);
  CHECK(run("races").verdict == Verdict::violated);
}

TEST_CASE_METHOD(TwoEngines, "The formula engine wins where the search is busy with arithmetic",
                 "[parallel]") {
  options.engines.jobs = GENERATE(1, 2);
  const CheckResult pass = run("table");
  CHECK(pass.verdict == Verdict::verified);
  CHECK(pass.statistics.decided_by == "formula");
  CHECK(pass.confirmed_calls == pass.bounds.calls);
  const CheckResult failure = run("racy_table");
  CHECK(failure.verdict == Verdict::violated);
  CHECK(failure.statistics.decided_by == "formula");
}
