// Runs every check of models/ on the formula engine, against the `// expect` comment on its line.
#include "second_opinion.h"

#include "frontend/load.h"
#include "solver/claims/check.h"
#include "solver/formula/mixes.h"
#include "solver/names.h"

#include <catch2/catch.hpp>

#include <filesystem>
#include <sstream>

using namespace handoff;

namespace {

const std::string formula_models = HANDOFF_SOURCE_DIR "/tests/formula/models/";

Model load_formula_model(const std::string& path) {
  llvm::Expected<Model> model = load_model(path);
  if (!model) FAIL(llvm::toString(model.takeError()));
  return std::move(*model);
}

std::string expectation_of(const Model& model, const Check& check) {
  std::istringstream text(model.files[check.pos.file].text);
  std::string line;
  for (int number = 0; number < check.pos.line; ++number) std::getline(text, line);
  const std::string marker = "// expect ";
  REQUIRE_THAT(line, Catch::Contains(marker));
  return line.substr(line.find(marker) + marker.size());
}

std::string summary_of(const Check& check, const CheckResult& result) {
  if (result.verdict == Verdict::unknown) return "unknown: " + std::string(name_of(result.reason));
  if (result.verdict == Verdict::verified) {
    if (check.claim == Check::Claim::precise && result.statistics.solver_queries == 0)
      return "verified by rewriting";
    return result.loops_cut ? "verified with a cut loop" : "verified";
  }
  std::string summary(name_of(result.kind));
  if (const auto& trace = result.counterexample->trace) {
    const auto calls = std::ranges::count(trace->steps, TraceStep::Kind::call, &TraceStep::kind);
    summary += " in " + std::to_string(calls) + (calls == 1 ? " call" : " calls");
  }
  return summary;
}

CheckResult run_on_formula(const Model& model, const Check& check, EngineOptions options = {}) {
  return run_check(model, check, {EngineChoice::formula, std::move(options)}, Budget());
}

std::vector<unrolling::Mix> all_mixes(int methods, int threads, int calls, bool interchangeable) {
  std::vector<unrolling::Mix> mixes;
  formula::for_each_mix(methods, threads, calls, interchangeable, [&](const unrolling::Mix& mix) {
    mixes.push_back(mix);
    return true;
  });
  return mixes;
}

} // namespace

TEST_CASE("The formula engine gives each check its expected verdict") {
  int checks = 0;
  for (const auto& entry : std::filesystem::directory_iterator(formula_models)) {
    const Model model = load_formula_model(entry.path());
    for (const Check& check : model.checks) {
      const CheckResult result = run_on_formula(model, check);
      CAPTURE(entry.path(), check.name, result.detail);
      CHECK(summary_of(check, result) == expectation_of(model, check));
      ++checks;
    }
  }
  CHECK(checks > 0);
}

TEST_CASE("z3 and cvc5 decide the engine's queries as it did") {
  const auto [file, name] = GENERATE(table<std::string, std::string>({{"choices", "any_result"},
                                                                      {"contracts", "halves"},
                                                                      {"contracts", "more"},
                                                                      {"ownership", "peeks"}}));
  const Model model = load_formula_model(formula_models + file + ".own");
  ScratchDump scratch;
  const CheckResult result =
      run_on_formula(model, *find_named(model.checks, name), {.dump = scratch.dump()});
  REQUIRE(result.statistics.solver_queries > 0);
  CHECK(scratch.confirm_with_other_solvers() == int(result.statistics.solver_queries));
}

TEST_CASE("A counterexample has small values") {
  const Model model = load_formula_model(formula_models + "guesses.own");
  const CheckResult result = run_on_formula(model, *find_named(model.checks, "contents"));
  REQUIRE(result.verdict == Verdict::violated);
  CHECK(result.counterexample->schedule->moves.front().state == Heap{{100, 77}});
}

TEST_CASE("Exactly one shard has the only mix that fails") {
  const Model model = load_formula_model(formula_models + "loops.own");
  Check check = *find_named(model.checks, "prefix");
  check.bounds.calls = 2;
  int violations = 0;
  for (int index = 0; index < 3; ++index)
    violations += run_on_formula(model, check, {.shard = {index, 3}}).verdict == Verdict::violated;
  CHECK(violations == 1);
}

TEST_CASE("Mixes cover every way to spread the calls") {
  CHECK(all_mixes(2, 2, 2, true) ==
        std::vector<unrolling::Mix>{{{0}, {0}}, {{0}, {1}}, {{1}, {1}}});
  CHECK(all_mixes(2, 2, 4, true).size() == 8 * 2 + 4 * 5 / 2); // Three and one, or two and two.
  CHECK(all_mixes(2, 2, 4, false).size() == 80);
  CHECK(all_mixes(2, 9, 4, true).size() == 5);
}
