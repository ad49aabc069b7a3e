// The formula engine's queries, counterexamples, shards and mixes. Its verdicts on inputs/ are
// tested from their `// expect` comments.
#include "second_opinion.h"

#include "frontend/load.h"
#include "solver/claims/check.h"
#include "solver/formula/mixes.h"

#include <catch2/catch.hpp>

using namespace handoff;

namespace {

const std::string formula_models = HANDOFF_SOURCE_DIR "/tests/solver/formula/inputs/";

Model load_formula_model(const std::string& path) {
  llvm::Expected<Model> model = load_model(path);
  if (!model) FAIL(llvm::toString(model.takeError()));
  return std::move(*model);
}

CheckResult run_on_formula(const Model& model, const Check& check, EngineOptions options = {}) {
  return run_check(model, check, {EngineChoice::formula, std::move(options)}, Budget());
}

std::vector<unrolling::Mix> all_mixes(int methods, int threads, int calls, bool interchangeable) {
  std::vector<unrolling::Mix> mixes;
  const auto symmetry =
      interchangeable ? formula::ThreadSymmetry::spread : formula::ThreadSymmetry::none;
  formula::for_each_mix(methods, threads, calls, symmetry, [&](const unrolling::Mix& mix) {
    mixes.push_back(mix);
    return true;
  });
  return mixes;
}

} // namespace

TEST_CASE("z3 and cvc5 decide the engine's queries as it did") {
  const auto [file, name] =
      GENERATE(table<std::string, std::string>({{"choices", "any_result"},
                                                {"contracts", "halves"},
                                                {"contracts", "more"},
                                                {"ownership", "peeks"},
                                                {"witnesses", "three_threads"},
                                                {"witnesses", "equal_cells"}}));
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

TEST_CASE("Jobs divide one check, and do not change its result", "[parallel]") {
  const Model model = load_formula_model(formula_models + "loops.own");
  for (const Check& check : model.checks) {
    const CheckResult alone = run_on_formula(model, check);
    const CheckResult divided = run_on_formula(model, check, {.jobs = 3});
    INFO(check.name);
    REQUIRE(divided.verdict == alone.verdict);
    CHECK(divided.cut_loops == alone.cut_loops);
    if (alone.counterexample)
      CHECK(divided.counterexample->sentence == alone.counterexample->sentence);
  }
}

TEST_CASE("Mixes cover every way to spread the calls") {
  CHECK(all_mixes(2, 2, 2, true) ==
        std::vector<unrolling::Mix>{{{0}, {0}}, {{0}, {1}}, {{1}, {1}}});
  CHECK(all_mixes(2, 2, 4, true).size() == 8 * 2 + 4 * 5 / 2); // Three and one, or two and two.
  CHECK(all_mixes(2, 2, 4, false).size() == 80);
  CHECK(all_mixes(2, 9, 4, true).size() == 5);
}
