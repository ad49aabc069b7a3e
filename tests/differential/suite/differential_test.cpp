// The engines and brute force agree on generated models, on past failures and on mutants.
#include "campaign.h"
#include "frontend/load.h"
#include "frontend/text/text_file.h"
#include "generator.h"
#include "passes.h"
#include "question.h"
#include "support/expectations.h"

#include <catch2/catch.hpp>

#include <filesystem>

namespace handoff::differential {
namespace {

std::set<std::string> model_files_in(const std::string& folder) {
  std::set<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(HANDOFF_SOURCE_DIR + folder))
    if (entry.path().extension() == ".own") paths.insert(entry.path());
  return paths;
}

void require_agreement(const Tally& tally) {
  for (const std::string& disagreement : tally.disagreements()) FAIL_CHECK(disagreement);
}

const std::string racy_counter = R"(contract Api {
  int bump()
  ;
}
library Lib {
  int x;
  int y;
  int bump() {
    y = 2;
    int r = x;
    if (y == 2) {
      x = r + 1;
    }
    return r;
  }
}
check it: Lib refines atomic Lib under Api
threads 2 calls 3 unroll 2;
)";

Outcome verify_anything(const Problem&, const EngineOptions&, const Budget&) {
  return {.verdict = Verdict::verified, .returning = {"bump"}};
}

Outcome refute_anything(const Problem& problem, const EngineOptions& options,
                        const Budget& budget) {
  Outcome outcome = run_search_engine(problem, options, budget);
  if (outcome.verdict == Verdict::violated) outcome.schedule.moves.pop_back();
  return outcome;
}

TEST_CASE("the deciders agree on generated models, whose verdicts are spread") {
  Tally tally;
  for (std::uint64_t seed = 1; seed <= 300; ++seed)
    tally.add("seed " + std::to_string(seed),
              compare_on_text(generate_model(seed), panel_for_seed({.seconds = 1}, seed)));
  require_agreement(tally);
  INFO(tally.summary());
  CHECK(5 * tally.count("verified") >= tally.total());
  CHECK(5 * tally.count("not-linearizable") >= tally.total());
}

TEST_CASE("the engines and the interpreter agree with the axioms of the weak memory models") {
  const auto [topic, models] =
      GENERATE(table<Topic, std::uint64_t>({{Topic::litmus, 300}, {Topic::weak_libraries, 100}}));
  Panel panel{.deciders = {}, .effort = 1000, .seconds = 2};
  for (Decider& decider : all_deciders())
    if (std::set<std::string>{"search", "search-no-race-freedom", "search-no-views",
                              "views-seq-cst", "formula"}
            .contains(decider.name)) {
      decider.period = std::min(decider.period, 3U);
      panel.deciders.push_back(decider);
    }
  Tally tally;
  for (std::uint64_t seed = 1; seed <= models; ++seed)
    tally.add("seed " + std::to_string(seed),
              compare_on_text(generate_model(seed, topic), panel_for_seed(panel, seed)));
  require_agreement(tally);
  INFO(tally.summary());
  CHECK(5 * tally.count("verified") >= tally.total());
  CHECK(20 * tally.count("data-race") >= tally.total());
  CHECK(5 * tally.refuted_by_oracle() >= tally.total());
}

TEST_CASE("no proving pass verifies a protocol that the exact pass refutes") {
  Panel panel{.deciders = pass_deciders(), .effort = 0, .seconds = 1};
  panel.deciders.insert(panel.deciders.begin(), all_deciders().front());
  Tally tally;
  for (std::uint64_t seed = 1; seed <= 600; ++seed)
    tally.add("seed " + std::to_string(seed),
              compare_on_text(generate_model(seed, Topic::protocols), panel));
  require_agreement(tally);
  INFO(tally.summary());
  CHECK(5 * tally.count("verified") <= 4 * tally.total());
  for (const Decider& pass : pass_deciders())
    CHECK(10 * tally.count_proved_by(pass.name) >= tally.total());
}

TEST_CASE("the final set of each proving pass covers the states of the exact pass") {
  CoverageOfExactStates total;
  const auto compare = [&](Problem problem) {
    problem.bounds.calls = std::min(problem.bounds.calls, 3);
    const CoverageOfExactStates coverage = compare_with_exact_states(problem, Budget());
    CHECK(coverage.uncovered == 0);
    total.proofs += coverage.proofs;
    total.states += coverage.states;
  };
  for (const auto& [file, name] : {std::pair{"treiber", "treiber"},
                                   {"treiber", "tagged"},
                                   {"queues", "michael_scott"},
                                   {"queues", "herlihy_wing"}}) {
    INFO(name);
    const auto model = std::make_shared<const Model>(
        llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/examples/" + std::string(file) + ".own")));
    compare(question_of(model, *find_named(model->checks, name)).problem);
  }
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    INFO("seed " << seed);
    compare(read_question(generate_model(seed, Topic::protocols)).problem);
  }
  CHECK(total.proofs >= 100);
  CHECK(total.states >= 5000);
}

TEST_CASE("what a theorem verifies is not refuted directly") {
  const Topic topic = GENERATE(Topic::abstraction, Topic::frame);
  const Panel panel{.deciders = {all_deciders().front()}, .seconds = 1};
  Tally tally;
  for (std::uint64_t seed = 1; seed <= 100; ++seed)
    tally.add("seed " + std::to_string(seed), compare_on_text(generate_model(seed, topic), panel));
  require_agreement(tally);
  INFO(tally.summary());
  CHECK(tally.count_by_theorem("verified by the theorem alone") >= 5);
  CHECK(tally.count_by_theorem("violated") >= 5);
}

TEST_CASE("the deciders agree on the regression files") {
  for (const std::string& path : model_files_in("/tests/differential/inputs")) {
    INFO(path);
    const std::string text = llvm::cantFail(read_text_file(path, std::size_t{1} << 20));
    const Comparison comparison = compare_on_text(text, {.seconds = 60});
    for (const Disagreement& found : comparison.disagreements) FAIL_CHECK(describe(found));
    const Model model = llvm::cantFail(load_model(path));
    CHECK(comparison.verdict == expectation_of(model, model.checks.front()));
  }
}

TEST_CASE("every mutant of the examples that brute force refutes is refuted") {
  const Panel panel{.deciders = {all_deciders().front()}, .effort = 10'000};
  Tally tally;
  for (const std::string& path : model_files_in("/examples"))
    compare_on_mutants(path, panel, 5, tally);
  require_agreement(tally);
  INFO(tally.summary());
  CHECK(5 * tally.refuted_by_oracle() > tally.total());
  CHECK(tally.count("unknown") == 0);
}

TEST_CASE("an engine that verifies too much is caught, and the model is shrunk") {
  const Panel panel{.deciders = {{"credulous", verify_anything}}};
  const Comparison comparison = compare_on_text(racy_counter, panel);
  REQUIRE(comparison.disagreements.size() == 1);
  CHECK(comparison.disagreements[0].complaint == "it verifies what is refuted");
  const std::string shrunk = shrink_disagreement(racy_counter, comparison.disagreements[0], panel);
  CHECK_THAT(shrunk, Catch::Contains("calls 2") && Catch::Contains("x = r + 1;") &&
                         !Catch::Contains("y ="));
}

TEST_CASE("an engine whose counterexample proves nothing is caught") {
  const Comparison comparison =
      compare_on_text(racy_counter, {.deciders = {{"hasty", refute_anything}}});
  REQUIRE(comparison.disagreements.size() == 1);
  CHECK(comparison.disagreements[0].complaint == "the specification can produce its history");
}

} // namespace
} // namespace handoff::differential
