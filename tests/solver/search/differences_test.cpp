// The search's own procedure for comparisons agrees with Z3, above all where words wrap.
#include "solver/search/symbolic/differences.h"
#include "solver/smt/smt.h"

#include <catch2/catch.hpp>

#include <random>

using namespace handoff;

namespace {

Term random_operand(Terms& terms, std::mt19937& random) {
  static constexpr std::array bases{Term(),
                                    Term::variable(0),
                                    Term::variable(1),
                                    Term::variable(2),
                                    Term::variable(3, Domain::uint8),
                                    Term::variable(4, Domain::int32)};
  static constexpr std::array<Word, 10> offsets{0, 0, 0, 0, 1, -1, 2, 255, INT64_MAX, INT64_MIN};
  const Term base = bases[random() % bases.size()];
  return terms.plus(base, offsets[random() % offsets.size()]);
}

Term random_comparison(Terms& terms, std::mt19937& random) {
  const Term left = random_operand(terms, random);
  const Term right = random_operand(terms, random);
  const std::array atoms{terms.equal(left, right), terms.less(left, right),
                         terms.unsigned_less(left, right)};
  const Term atom = atoms[random() % atoms.size()];
  return random() % 2 == 0 ? atom : terms.negate(atom);
}

} // namespace

TEST_CASE("comparisons are decided as Z3 decides them", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Budget budget;
  Smt smt(terms, budget);
  std::array<int, 2> answers{};
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 random(seed);
    std::vector<Term> conditions;
    while (conditions.size() < 2 + seed % 5) {
      Term condition = random_comparison(terms, random);
      if (random() % 4 == 0) condition = terms.either(condition, random_comparison(terms, random));
      if (!condition.is_true() && !condition.is_false()) conditions.push_back(condition);
    }
    INFO("seed " << seed);
    const bool expected = smt.satisfiable(conditions);
    CHECK(search::decide_differences(conditions) == expected);
    ++answers[expected ? 1 : 0];
  }
  CHECK(answers[0] > 40);
  CHECK(answers[1] > 40);
}

TEST_CASE("other conditions are left to Z3", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Term x = Term::variable(0);
  CHECK_FALSE(search::decide_differences(std::array{terms.less(terms.apply(Op::mul, x, x), x)}));
  CHECK_FALSE(
      search::decide_differences(std::array{terms.less(Term::variable(1, Domain::aligned8), x)}));
}
