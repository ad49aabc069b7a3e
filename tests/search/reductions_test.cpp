// Each file in faults/ holds what one reduction would get wrong if it were careless. Every check
// there must have its expected verdict with and without each reduction.
#include "frontend/load.h"
#include "solver/claims/check.h"
#include "solver/names.h"

#include <catch2/catch.hpp>

#include <filesystem>

using namespace handoff;

namespace {

Model load_or_fail(const std::string& path) {
  auto model = load_model(path);
  if (!model) FAIL(toString(model.takeError()));
  return std::move(*model);
}

std::string expectation_of(const Model& model, const Check& check) {
  const std::string& text = model.files[check.pos.file].text;
  const std::string marker = "// expect ";
  const std::size_t start =
      text.find(marker, text.find("check " + check.name + ":")) + marker.size();
  return text.substr(start, text.find('\n', start) - start);
}

CheckResult searched(const Model& model, const Check& check, const EngineOptions& options) {
  return run_check(model, check, {.engine = EngineChoice::search, .engines = options}, Budget());
}

std::string answer_of(const CheckResult& result) {
  if (result.verdict == Verdict::violated) return std::string(name_of(result.kind));
  return std::string(name_of(result.verdict)) +
         (result.verdict == Verdict::unknown ? ": " + result.detail : "");
}

void check_all_faults(const EngineOptions& options) {
  int checks = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(HANDOFF_SOURCE_DIR "/tests/search/faults")) {
    const Model model = load_or_fail(file.path());
    for (const Check& check : model.checks) {
      INFO(file.path().filename() << ": " << check.name);
      CHECK(answer_of(searched(model, check, options)) == expectation_of(model, check));
      ++checks;
    }
  }
  CHECK(checks > 0);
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

TEST_CASE("no reduction hides a fault") {
  check_all_faults({});
  check_all_faults({.small_problem_states = 0});
}

TEST_CASE("no reduction is needed for a verdict") {
  for (bool Reductions::*reduction :
       {&Reductions::folding, &Reductions::symmetry, &Reductions::dead_data, &Reductions::fusion,
        &Reductions::subsumption, &Reductions::modular, &Reductions::rewriting}) {
    EngineOptions options{.small_problem_states = 0};
    options.reductions.*reduction = false;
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
  CHECK_THAT(decided_by({"treiber.own", "tagged", 3, 5}), Catch::Contains("witness"));
  CHECK_THAT(decided_by({"allocator.own", "allocator", 3, 6}), Catch::Contains("witness"));
  CHECK_THAT(decided_by({"stack.own", "classical", 2, 200}), Catch::Contains("witness"));
  CHECK_THAT(decided_by({"queues.own", "herlihy_wing", 2, 4}), Catch::Contains("all orders"));
  CHECK_THAT(decided_by({"exchanger.own", "exchanger", 2, 3}), Catch::Contains("exact"));
}

TEST_CASE("threads visit the same states and find the same execution", "[parallel]") {
  for (const Example& example :
       {Example("queues.own", "herlihy_wing", 6, 6), Example("treiber.own", "aba", 3, 6)}) {
    const CheckResult alone = searched(example.model, example.check, {});
    const CheckResult shared = searched(example.model, example.check, {.jobs = 3});
    CHECK(alone.verdict != Verdict::unknown);
    CHECK(answer_of(alone) == answer_of(shared));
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
