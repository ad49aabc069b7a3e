// The search and brute force agree on hangs, lock-freedom and leaks.
#include "campaign.h"
#include "frontend/load.h"
#include "generator.h"
#include "mutants.h"
#include "property_comparison.h"

#include <catch2/catch.hpp>

namespace handoff::differential {
namespace {

Outcome verify_every_property(const Problem&, const EngineOptions&, const Budget&) {
  return {.verdict = Verdict::verified};
}

Outcome excuse_no_waiting(Problem problem, const EngineOptions& options, const Budget& budget) {
  problem.specification = nullptr;
  return run_search_engine(problem, options, budget);
}

TEST_CASE("the search agrees with brute force on the properties of generated models") {
  Tally tally;
  for (std::uint64_t seed = 1; seed <= 200; ++seed)
    tally.add("seed " + std::to_string(seed),
              compare_on_text(generate_model(seed, Topic::progress),
                              panel_for_seed({.seconds = 1}, seed)));
  for (const std::string& disagreement : tally.disagreements()) FAIL_CHECK(disagreement);
  INFO(tally.summary());
  for (const char* verdict : {"verified", "hang", "not-lock-free", "leak"})
    CHECK(20 * tally.count(verdict) >= tally.total());
  CHECK(tally.count("verified, with calls that wait") > 0);
  CHECK(5 * tally.refuted_by_oracle() >= tally.total());
}

TEST_CASE("a search that misses a hang, or excuses none, is caught") {
  const std::string gate =
      "contract Api { void pass(); void open(); }\n"
      "library Lib { int g; void pass() { await(g); } void open() { g = 1; } }\n";
  const auto complaint = [&](const std::string& claim, const Decider& decider) {
    return compare_on_text(gate + "check it: Lib " + claim + " under Api and terminates;",
                           {{decider}})
        .disagreements.at(0)
        .complaint;
  };
  CHECK(complaint("safe", {"search", verify_every_property}) == "it verifies what is refuted");
  CHECK(complaint("refines Lib", {"search", excuse_no_waiting}) ==
        "it refutes what brute force verifies");
}

TEST_CASE("mutants that drop an unlock, a signal, a helping step or a delete are refuted") {
  using enum Property;
  // One helping step can stand in for another, so some of those are not missed.
  const auto [file, name, property, slip, kind, harmless] =
      GENERATE(table<std::string, std::string, Property, std::string, std::string, int>(
          {{"progress/accounts", "ordered", terminates, "unlock", "hang", 0},
           {"catalogue/two_lock_queue", "properties", terminates, "unlock", "hang", 0},
           {"progress/semaphore", "eager", terminates, "signal", "hang", 0},
           {"queues", "michael_scott", lock_free, "helping step", "not-lock-free", 1},
           {"catalogue/two_lock_queue", "properties", leak_free, "delete", "leak", 0}}));
  INFO(file << ": " << slip);
  const auto model = std::make_shared<const Model>(
      llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/examples/" + file + ".own")));
  const Question question = question_of(model, *find_named(model->checks, name));
  Problem problem = question.problem;
  problem.memory_model = MemoryModel::sc;
  problem.bounds = {.threads = 2, .calls = 3};
  const Panel panel{.deciders = {all_deciders().front()}, .effort = 100'000, .seconds = 60};
  CHECK_THAT(compare_on_property(problem, property, panel, SmallValues::may_miss).verdict,
             Catch::StartsWith("verified"));
  Tally tally;
  for (const Mutant& mutant : omissions_of(*question.problem.subject, *problem.offers)) {
    if (!mutant.description.ends_with(slip)) continue;
    problem.subject = &mutant.library;
    tally.add(mutant.description,
              compare_on_property(problem, property, panel, SmallValues::may_miss));
  }
  for (const std::string& disagreement : tally.disagreements()) FAIL_CHECK(disagreement);
  INFO(tally.summary());
  CHECK(tally.count(kind) > 0);
  CHECK(tally.count(kind) == tally.total() - harmless);
  CHECK(tally.refuted_by_oracle() == tally.count(kind));
}

} // namespace
} // namespace handoff::differential
