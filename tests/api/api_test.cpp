// The public interface.
#include <handoff/handoff.h>

#include <catch2/catch.hpp>

#include <future>

namespace handoff::api {
namespace {

std::string tutorial(const std::string& name) {
  return HANDOFF_SOURCE_DIR "/examples/tutorial/" + name;
}

TEST_CASE("A pass states what it covers") {
  const Results results = check_file(tutorial("4_tagged.own"), {.threads = 3, .calls = 3});
  REQUIRE(results.verified());
  const Check& check = results.checks.at(0);
  CHECK(check.name == "pool");
  CHECK(std::tuple(check.threads, check.calls, check.unroll) == std::tuple(3, 3, 4));
  CHECK(check.confirmed_calls == 3);
  CHECK_THAT(check.assumptions.at(0), Catch::Contains("sequential consistency"));
  CHECK_THAT(results.json, Catch::Contains(R"("verdict":"verified")"));
}

TEST_CASE("A violation has its steps and their places") {
  const Engine engine = GENERATE(Engine::formula, Engine::search, Engine::both);
  const Results results = check_file(tutorial("2_cas.own"), {.engine = engine});
  CHECK_FALSE(results.verified());
  const Check& check = results.checks.at(0);
  CHECK(check.verdict == Verdict::violated);
  CHECK(check.cause == "unsafe-access");
  REQUIRE_FALSE(check.counterexample.empty());
  CHECK(check.counterexample.back().file == tutorial("2_cas.own"));
  CHECK(check.counterexample.back().line == 19);
}

TEST_CASE("The memory model can be chosen, and a result states it") {
  const std::string path = HANDOFF_SOURCE_DIR "/examples/weak/mailbox.own";
  CHECK(check_file(path, {.only = {"relaxed"}, .memory_model = MemoryModel::sc}).verified());
  const Check check =
      check_file(path, {.only = {"on_x86"}, .memory_model = MemoryModel::c11}).checks.at(0);
  CHECK(check.memory_model == MemoryModel::c11);
  CHECK(check.cause == "data-race");
  CHECK(check.verdict_under_sc == Verdict::verified);
  std::string notes;
  for (const Step& step : check.counterexample)
    for (const std::string& note : step.notes) notes += note;
  CHECK_THAT(notes, Catch::Contains("the chain breaks here"));
}

TEST_CASE("Properties can be required, and a hang says where its cycle starts") {
  const Results leaks =
      check_file(tutorial("4_tagged.own"), {.calls = 2, .properties = {Property::leak_free}});
  CHECK(leaks.verified());
  CHECK(leaks.checks.at(0).properties == std::vector{Property::leak_free});
  CHECK_FALSE(leaks.checks.at(0).cycle_start);

  const Check check = check_file(HANDOFF_SOURCE_DIR "/examples/progress/accounts.own",
                                 {.only = {"crossed"}, .properties = {Property::leak_free}})
                          .checks.at(0);
  CHECK(check.properties == std::vector{Property::terminates, Property::leak_free});
  CHECK(check.cause == "hang");
  CHECK(check.cycle_start == int(check.counterexample.size()) - 2);
  CHECK(check.counterexample.at(check.cycle_start.value()).text == "waits at lock(second)");
}

TEST_CASE("A check that runs out of time is unknown") {
  const Results results =
      check_file(tutorial("4_tagged.own"), {.timeout = std::chrono::milliseconds(0)});
  CHECK_FALSE(results.verified());
  CHECK(results.checks.at(0).verdict == Verdict::unknown);
  CHECK(results.checks.at(0).cause == "time");
}

TEST_CASE("Bad input is an error, and never a pass") {
  const auto error = [](const std::string& name, const Options& options) {
    const Results results = check_file(tutorial(name), options);
    CHECK_FALSE(results.verified());
    return results.error.value_or("");
  };
  CHECK_THAT(error("missing.own", {}), Catch::Contains("missing.own"));
  CHECK_THAT(error("blocks.own", {}), Catch::Contains("no check"));
  CHECK_THAT(error("2_cas.own", {.only = {"poll"}}), Catch::Contains("'poll'"));
  CHECK_THAT(error("2_cas.own", {.threads = 0}), Catch::Contains("threads"));
  CHECK_THAT(error("2_cas.own", {.jobs = 0}), Catch::Contains("jobs"));
}

TEST_CASE("Several threads may check at once", "[parallel]") {
  auto other = std::async(std::launch::async, [] { return check_file(tutorial("2_cas.own")); });
  CHECK(check_file(tutorial("3_stale.own")).verified());
  CHECK(other.get().checks.at(0).cause == "unsafe-access");
}

} // namespace
} // namespace handoff::api
