// Each file in inputs/ holds what one reduction would get wrong if it were careless. Every check
// there must have its expected verdict with and without each reduction.
#include "passes.h"
#include "question.h"
#include "theorems.h"

#include "frontend/load.h"
#include "solver/claims/check.h"
#include "support/expectations.h"

#include <catch2/catch.hpp>

#include <filesystem>

using namespace handoff;

namespace {

Model load_or_fail(const std::string& path) {
  auto model = load_model(path);
  if (!model) FAIL(toString(model.takeError()));
  return std::move(*model);
}

CheckResult searched(const Model& model, const Check& check, const EngineOptions& options) {
  return run_check(model, check, {.engine = EngineChoice::search, .engines = options}, Budget());
}

void check_all_faults(const EngineOptions& options) {
  CHECK_THAT(unmet_expectations_in("tests/solver/search/inputs", {EngineChoice::search, options}),
             Catch::Equals(std::vector<std::string>{}));
}

/// A check of the examples at other bounds.
struct Example {
  Example(const std::string& file, const std::string& name, int threads, int calls)
      : model(load_or_fail(HANDOFF_SOURCE_DIR "/examples/" + file)),
        check(*find_named(model.checks, name)) {
    check.bounds.threads = threads;
    check.bounds.calls = calls;
  }
  Model model;
  Check check;
};

} // namespace

TEST_CASE("no reduction hides a fault", "[faults]") {
  check_all_faults({});
  check_all_faults({.small_problem_states = 0});
  // With many threads the movers work without lazy reads.
  check_all_faults({.reductions = {.lazy_reads = false}, .small_problem_states = 0});
}

// The engine meets faults this small before it would try most passes, so each is run by itself.
TEST_CASE("no proving pass verifies a fault, or ends with a set that is no proof", "[faults]") {
  using namespace differential;
  int proofs = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(HANDOFF_SOURCE_DIR "/tests/solver/search/inputs")) {
    const auto model = std::make_shared<const Model>(load_or_fail(file.path()));
    for (const Check& check : model->checks) {
      // Vacuity is judged after the engine.
      if (uses_a_theorem(check) || !check.properties.empty() ||
          expectation_of(*model, check) == "unknown: vacuity")
        continue;
      const Question question = question_of(model, check);
      for (const Decider& pass : pass_deciders()) {
        INFO(file.path().filename() << ": " << check.name << ", " << pass.name);
        const Outcome outcome = pass.engine(question.problem, {}, Budget());
        CHECK_THAT(outcome.internal_errors, Catch::Equals(std::vector<std::string>{}));
        CHECK(outcome.reason != UnknownReason::internal);
        if (outcome.verdict != Verdict::verified) continue;
        CHECK_THAT(expectation_of(*model, check), Catch::StartsWith("verified"));
        ++proofs;
      }
    }
  }
  CHECK(proofs > 0);
}

TEST_CASE("no reduction is needed for a verdict") {
  for (const ReductionSwitch& reduction : reduction_switches) {
    INFO(reduction.option);
    EngineOptions options{.small_problem_states = 0};
    options.reductions.*reduction.member = false;
    check_all_faults(options);
  }
}

TEST_CASE("each pass proves what it is meant for") {
  const auto decided_by = [](const Example& example) {
    const CheckResult result = searched(example.model, example.check, {.small_problem_states = 0});
    CHECK(result.verdict == Verdict::verified);
    CHECK_FALSE(result.loops_cut);
    return result.statistics.decided_by;
  };
  CHECK_THAT(decided_by({"treiber.own", "treiber", 9, 9}), Catch::Contains("modular"));
  CHECK_THAT(decided_by({"queues.own", "michael_scott", 9, 9}), Catch::Contains("modular"));
  CHECK_THAT(decided_by({"treiber.own", "tagged", 8, 8}), Catch::Contains("modular"));
  CHECK_THAT(decided_by({"catalogue/harris_list.own", "harris_list", 5, 5}),
             Catch::Contains("modular"));
  CHECK_THAT(decided_by({"catalogue/lazy_list.own", "lazy_list", 6, 6}),
             Catch::Contains("modular"));
  CHECK_THAT(decided_by({"catalogue/hazard_stack.own", "hazard_stack", 3, 5}),
             Catch::Contains("witness"));
  CHECK_THAT(decided_by({"catalogue/elimination_stack.own", "elimination_stack", 2, 5}),
             Catch::Contains("witness"));
  CHECK_THAT(decided_by({"catalogue/chase_lev_deque.own", "chase_lev", 3, 6}),
             Catch::Contains("all orders"));
  CHECK_THAT(decided_by({"allocator.own", "allocator", 3, 6}), Catch::Contains("modular"));
  CHECK_THAT(decided_by({"stack.own", "classical", 2, 200}), Catch::Contains("modular"));
  CHECK_THAT(decided_by({"queues.own", "herlihy_wing", 2, 4}), Catch::Contains("all orders"));
  CHECK_THAT(decided_by({"exchanger.own", "exchanger", 2, 3}), Catch::Contains("exact"));
}

TEST_CASE("scalarsets and dead cells leave fewer states of a reclamation scheme") {
  const Example example("catalogue/hazard_stack.own", "hazard_stack", 3, 6);
  const auto states_with = [&](const Reductions& reductions) {
    const CheckResult result = searched(example.model, example.check, {.reductions = reductions});
    CHECK(result.verdict == Verdict::verified);
    return result.statistics.states;
  };
  const std::uint64_t fewest = states_with({});
  CHECK(fewest < states_with({.scalarsets = false}));
  CHECK(fewest < states_with({.dead_cells = false}));
}

TEST_CASE("the modular pass says whether its proof holds for any number of calls") {
  const auto holds_for_any_calls = [](const Example& example) {
    const CheckResult result = searched(example.model, example.check, {.small_problem_states = 0});
    CHECK_THAT(result.statistics.decided_by, Catch::Contains("modular"));
    CHECK(result.generality.any_threads);
    return result.generality.any_calls;
  };
  CHECK(holds_for_any_calls(
      {"../tests/solver/search/inputs/modular_locks.own", "alone_for_ever", 4, 8}));
  CHECK_FALSE(holds_for_any_calls({"treiber.own", "treiber", 4, 9}));
}

TEST_CASE("threads visit the same states and find the same execution", "[parallel]") {
  for (const Example& example :
       {Example("queues.own", "herlihy_wing", 6, 6), Example("treiber.own", "aba", 3, 6),
        Example("treiber.own", "treiber", 12, 12),
        Example("catalogue/hazard_stack.own", "hazard_stack", 3, 6)}) {
    const CheckResult alone = searched(example.model, example.check, {});
    const CheckResult shared = searched(example.model, example.check, {.jobs = 3});
    CHECK(alone.verdict != Verdict::unknown);
    CHECK(std::pair(alone.verdict, alone.kind) == std::pair(shared.verdict, shared.kind));
    CHECK(alone.statistics.states == shared.statistics.states);
  }
}

TEST_CASE("shards divide the work, and one of them has the fault") {
  const Example right("queues.own", "herlihy_wing", 5, 5);
  const Example wrong("treiber.own", "aba", 2, 5);
  const std::uint64_t all_states = searched(right.model, right.check, {}).statistics.states;
  int violated = 0;
  for (int index = 0; index < 3; ++index) {
    const EngineOptions options{.shard = {index, 3}};
    const CheckResult part = searched(right.model, right.check, options);
    CHECK(part.verdict == Verdict::verified);
    CHECK(part.statistics.states < all_states);
    violated += int(searched(wrong.model, wrong.check, options).verdict == Verdict::violated);
  }
  CHECK(violated > 0);
}
