// The search's own procedure for comparisons agrees with Z3, above all where words wrap.
#include "solver/search/symbolic/arithmetic.h"
#include "solver/search/symbolic/bit_tests.h"
#include "solver/search/symbolic/differences.h"
#include "solver/search/symbolic/orders.h"
#include "solver/search/symbolic/small_domains.h"
#include "solver/smt/smt.h"

#include <catch2/catch.hpp>

#include <random>
#include <set>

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

/// A bit number that may or may not fit a word of 32 bits, or of 64.
Term random_bit_number(Terms& terms, std::mt19937& random) {
  static constexpr std::array<Word, 5> masks{7, 31, 31, 63, 127};
  const Term variable = Term::variable(random() % 3);
  return terms.apply(Op::bit_and, variable, terms.word(masks[random() % masks.size()]));
}

Term random_bitmap(Terms& terms, std::mt19937& random, int depth) {
  static constexpr std::array<Word, 5> constants{0, -1, 0xff, 0xffffffff, -256};
  static constexpr std::array operations{Op::bit_or, Op::bit_and, Op::bit_xor, Op::zero_extend,
                                         Op::sign_extend};
  if (depth == 0 && random() % 4 == 0) return terms.word(constants[random() % constants.size()]);
  if (depth == 0) return terms.apply(Op::shl, Term::small(1), random_bit_number(terms, random));
  const Op op = operations[random() % operations.size()];
  const Term left = random_bitmap(terms, random, depth - 1);
  const bool extends = op == Op::zero_extend || op == Op::sign_extend;
  return terms.apply(op, left, extends ? Term::small(32) : random_bitmap(terms, random, depth - 1));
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

TEST_CASE("orders are decided and closed as Z3 would have them", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Budget budget;
  Smt smt(terms, budget);
  const std::array points{Term::variable(0), Term::variable(1),     Term::variable(2),
                          Term::variable(3), terms.word(INT64_MIN), terms.word(INT64_MAX),
                          Term::small(0),    Term::small(2)};
  std::array<int, 2> answers{};
  for (unsigned seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    std::mt19937 random(seed);
    search::PathCondition facts{.variables = 4};
    for (int round = 0; round < 7; ++round) {
      const Term variable = points[random() % 4];
      const Term other = points[random() % (seed % 3 == 0 ? 8 : 6)];
      const std::array atoms{terms.equal(variable, other), terms.less(variable, other),
                             terms.less(other, variable)};
      const std::size_t which = random() % atoms.size();
      const bool is_negated = random() % 2 == 0;
      const Term condition = is_negated ? terms.negate(atoms[which]) : atoms[which];
      if (condition.is_true() || condition.is_false()) continue;
      std::vector<Term> query = facts.as_conditions(terms);
      query.push_back(condition);
      const bool expected = smt.satisfiable(query);
      if (const std::optional<bool> answer = search::decide_order(facts, condition)) {
        CHECK(*answer == expected);
        ++answers[expected ? 1 : 0];
      }
      if (expected && which > 0) facts.literals.push_back(condition);
      if (expected && which == 0 && is_negated)
        facts.disequalities.push_back({variable, other.value() ? Term() : other,
                                       other.value().value_or(0), other.value().value_or(0)});
    }
    const Term before = terms.all_of(facts.as_conditions(terms));
    search::close_orders(terms, facts);
    CHECK_FALSE(smt.satisfiable(
        std::array{terms.differ(before, terms.all_of(facts.as_conditions(terms)))}));
  }
  CHECK(answers[0] > 40);
  CHECK(answers[1] > 400);
}

TEST_CASE("the short cuts for remainders claim only what is so", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Budget budget;
  Smt smt(terms, budget);
  const Term x = Term::variable(0);
  const Term y = Term::variable(1);
  const auto leaves = [&](Op op, Term dividend, Word rest) {
    return terms.equal(terms.apply(op, dividend, Term::small(3)), Term::small(rest));
  };
  const auto may_hold = [&](const std::vector<Term>& conditions) {
    return smt.satisfiable(search::without_remainders(terms, conditions));
  };
  const Term is_natural = terms.at_most(Term(), x);
  CHECK(may_hold({leaves(Op::rem, x, -2)}));
  CHECK(may_hold({leaves(Op::rem, x, 2), leaves(Op::rem, y, 1)}));
  CHECK(may_hold({leaves(Op::rem, x, -1), leaves(Op::urem, x, 0)}));
  CHECK_FALSE(may_hold({leaves(Op::rem, x, -2), is_natural}));
  CHECK_FALSE(may_hold({leaves(Op::rem, x, 2), leaves(Op::rem, y, 1), terms.equal(x, y)}));

  CHECK(search::has_small_model(
      terms, std::array{leaves(Op::rem, x, 2), leaves(Op::rem, y, 2), terms.less(x, y)}));
  CHECK_FALSE(search::has_small_model(terms, std::array{leaves(Op::rem, x, -2), is_natural}));
  CHECK_FALSE(search::has_small_model(
      terms, std::array{leaves(Op::rem, Term::variable(0, Domain::uint8), -1)}));
}

TEST_CASE("the test of a bit means what its comparisons do", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Budget budget;
  Smt smt(terms, budget);
  int rewritten = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    std::mt19937 random(seed);
    const Term word = random_bitmap(terms, random, int(seed % 3));
    const Term number = random_bit_number(terms, random);
    Term test = random() % 2 == 0
                    ? terms.apply(Op::bit_and, word, terms.apply(Op::shl, Term::small(1), number))
                    : terms.apply(Op::bit_and, terms.apply(Op::lshr, word, number), Term::small(1));
    if (random() % 3 == 0) test = terms.apply(Op::zero_extend, test, Term::small(32));
    const Term atom = terms.equal(test, Term());
    const std::optional<Term> simpler = search::without_bit_test(terms, atom);
    if (!simpler) continue;
    CHECK_FALSE(smt.satisfiable(std::array{terms.negate(terms.equal(atom, *simpler))}));
    ++rewritten;
  }
  CHECK(rewritten > 50);
}

TEST_CASE("conditions on few values are decided as Z3 decides them", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Budget budget;
  Smt smt(terms, budget);
  search::SmallDomains domains(terms);
  static constexpr std::array<Word, 4> lows{0, 0, -3, INT64_MAX - 63};
  static constexpr std::array<Word, 4> widths{1, 5, 62, 63};
  static constexpr std::array operations{Op::add, Op::bit_and, Op::lshr, Op::bit_xor};
  std::array<int, 2> answers{};
  for (unsigned seed = 0; seed < 200; ++seed) {
    INFO("seed " << seed);
    std::mt19937 random(seed);
    std::vector<Term> conditions;
    for (std::uint32_t number = 0; number < 3; ++number) {
      const Word low = lows[random() % lows.size()];
      conditions.push_back(terms.less(terms.word(low - 1), Term::variable(number)));
      conditions.push_back(terms.at_most(Term::variable(number),
                                         terms.word(low + widths[random() % widths.size()])));
    }
    const auto operand = [&] {
      const Op op = operations[random() % operations.size()];
      const Term variable = Term::variable(random() % 3);
      return terms.apply(op, variable, Term::small(Word(random() % 4)));
    };
    for (unsigned count = 0; count <= seed % 4; ++count) {
      const Term left = operand();
      const Term right = operand();
      const Term atom = random() % 2 == 0 ? terms.equal(left, right) : terms.less(left, right);
      conditions.push_back(random() % 2 == 0 ? atom : terms.negate(atom));
    }
    const std::optional<bool> answer = domains.decide(conditions);
    if (!answer) continue;
    CHECK(*answer == smt.satisfiable(conditions));
    ++answers[*answer ? 1 : 0];
  }
  CHECK(answers[0] > 10);
  CHECK(answers[1] > 10);
}

TEST_CASE("merged disequalities of aligned variables rule out the same values", "[faults]") {
  const std::vector<Static> statics;
  Terms terms(statics);
  const Budget budget;
  Smt smt(terms, budget);
  const std::array variables{Term::variable(0, aligned_to(16)), Term::variable(1, aligned_to(8)),
                             Term::variable(2, aligned_to(16)), Term::variable(3)};
  int merges = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    const Term variable = variables[seed % variables.size()];
    const Term other = variables[(seed + 1 + random() % 3) % variables.size()];
    search::PathCondition facts;
    std::set<Word> distances;
    std::vector<Term> points;
    while (distances.size() < 6) {
      const Word distance = 4 * Word(random() % 24) - 48;
      distances.insert(distance);
      facts.disequalities.push_back({variable, other, distance, distance});
      points.push_back(terms.differ(variable, terms.plus(other, distance)));
    }
    facts.normalise();
    merges += int(distances.size() - facts.disequalities.size());
    CHECK_FALSE(smt.satisfiable(
        std::array{terms.differ(terms.all_of(points), terms.all_of(facts.as_conditions(terms)))}));
  }
  CHECK(merges > 30);
}
