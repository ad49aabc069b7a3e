// Z3 proves that rewriting changes no term's meaning: each rule by name, and then terms at random.
#include "encoding/terms.h"
#include "solver/smt/smt.h"

#include <catch2/catch.hpp>

#include <random>

using namespace handoff;

namespace {

const std::vector<Static> statics{
    {.name = "a", .shape = {.offsets = {0, 1, 2, 3}}, .size = 4, .is_private = true},
    {.name = "b", .shape = {.offsets = {0, 8}, .alignment = 8}, .size = 16, .is_private = true},
    {.name = "c", .shape = {.offsets = {0}}, .size = 1}};

constexpr Term x = Term::variable(0);
constexpr Term y = Term::variable(1);
constexpr Term aligned = Term::variable(2, Domain::aligned8);
constexpr Term also_aligned = Term::variable(3, Domain::aligned4);
constexpr Term narrow = Term::variable(4, Domain::int32);
constexpr Term octet = Term::variable(5, Domain::uint8);
constexpr Term a = Term::address(0);
constexpr Term b = Term::address(1);
constexpr Term c = Term::address(2);

constexpr Term k(Word value) { return Term::small(value); }
Term p(Terms& t) { return t.variable(Sort::boolean, 10); }
Term q(Terms& t) { return t.variable(Sort::boolean, 11); }
Term array(Terms& t) { return t.variable(Sort::value_array, 12); }
Term low_bits(Terms& t) { return t.apply(Op::zero_extend, x, k(48)); }
Term moment(Terms& t) { return t.variable(Sort::clock, 13); }

struct Rule {
  const char* name;
  Term (*build)(Terms&);
};

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define RULE(name, term)                                                                           \
  Rule {                                                                                           \
    name, [](Terms& t) { return term; }                                                            \
  }

const std::vector<Rule> rules{
    RULE("times zero", t.apply(Op::mul, x, k(0))),
    RULE("times one", t.apply(Op::mul, k(1), x)),
    RULE("divided by one", t.apply(Op::div, x, k(1))),
    RULE("divided by one, unsigned", t.apply(Op::udiv, x, k(1))),
    RULE("and nothing", t.apply(Op::bit_and, x, k(0))),
    RULE("and everything", t.apply(Op::bit_and, x, k(-1))),
    RULE("or nothing", t.apply(Op::bit_or, x, k(0))),
    RULE("xor nothing", t.apply(Op::bit_xor, x, k(0))),
    RULE("shift left by nothing", t.apply(Op::shl, x, k(0))),
    RULE("shift right by nothing", t.apply(Op::ashr, x, k(0))),
    RULE("shift right by nothing, unsigned", t.apply(Op::lshr, x, k(0))),
    RULE("and itself", t.apply(Op::bit_and, x, x)),
    RULE("or itself", t.apply(Op::bit_or, x, x)),
    RULE("xor itself", t.apply(Op::bit_xor, x, x)),
    RULE("offsets gather", t.apply(Op::add, t.plus(x, 3), t.plus(y, -5))),
    RULE("offsets of a node gather", t.plus(t.plus(t.apply(Op::mul, x, y), 3), 4)),
    RULE("difference of offsets", t.apply(Op::sub, t.plus(x, 3), t.plus(x, 7))),
    RULE("addend cancels", t.apply(Op::sub, t.apply(Op::add, x, y), t.plus(x, 1))),
    RULE("read a tag", t.apply(Op::bit_and, t.plus(aligned, 11), k(3))),
    RULE("read a tag by remainder", t.apply(Op::urem, t.plus(aligned, -3), k(8))),
    RULE("clear a tag", t.apply(Op::bit_and, t.plus(aligned, -3), k(~3))),
    RULE("set a tag", t.apply(Op::bit_or, t.plus(b, 8), k(1))),
    RULE("flip a tag", t.apply(Op::bit_xor, t.plus(aligned, 1), k(5))),
    RULE("mask off a high tag", t.apply(Op::bit_and, x, k(0xffff'ffff'ffff))),
    RULE("set a high tag", t.apply(Op::bit_or, low_bits(t), k(Word{3} << 48))),
    RULE("clear a high tag", t.apply(Op::zero_extend, t.plus(x, (Word{3} << 48) - 8), k(48))),
    RULE("read a high tag",
         t.apply(Op::lshr, t.plus(low_bits(t), Word{-3} * (Word{1} << 48)), k(48))),
    RULE("already extended", t.apply(Op::sign_extend, narrow, k(32))),
    RULE("fits without a sign", t.apply(Op::zero_extend, t.plus(octet, 1), k(16))),
    RULE("extended twice", t.apply(Op::sign_extend, t.apply(Op::zero_extend, x, k(32)), k(16))),
    RULE("operation on a choice", t.apply(Op::mul, t.ite(p(t), k(2), k(5)), k(7))),
    RULE("same base", t.equal(t.plus(x, 1), t.plus(x, 2))),
    RULE("offset changes sides", t.equal(t.plus(x, 1), t.plus(y, 4))),
    RULE("different statics", t.equal(t.plus(a, 3), b)),
    RULE("statics in different windows", t.equal(t.plus(a, 9), c)),
    RULE("a static is no small number", t.equal(c, k(42))),
    RULE("outside the domain", t.equal(octet, k(256))),
    RULE("outside a mask", t.equal(t.apply(Op::bit_and, x, k(6)), k(7))),
    RULE("outside a remainder", t.less(t.apply(Op::urem, x, k(4)), k(4))),
    RULE("different residues", t.equal(t.plus(aligned, 1), t.plus(also_aligned, 4))),
    RULE("index into an array", t.equal(t.apply(Op::add, a, x), t.plus(a, 2))),
    RULE("difference is zero", t.equal(t.apply(Op::sub, x, y), k(0))),
    RULE("xor is zero", t.equal(t.apply(Op::bit_xor, x, y), k(0))),
    RULE("condition as a word", t.is_nonzero(t.as_word(p(t)))),
    RULE("less than itself", t.less(x, x)),
    RULE("order inside a static", t.less(t.plus(a, 1), t.plus(a, 3))),
    RULE("order of intervals", t.less(narrow, c)),
    RULE("order of intervals, reversed", t.less(octet, k(0))),
    RULE("below zero, unsigned", t.unsigned_less(x, k(0))),
    RULE("orders agree", t.unsigned_less(octet, k(9))),
    RULE("repeated conjunct", t.both(p(t), p(t))),
    RULE("excluded middle", t.either(p(t), t.negate(p(t)))),
    RULE("equal arms", t.ite(p(t), x, x)),
    RULE("negated condition", t.ite(t.negate(p(t)), x, y)),
    RULE("then true", t.ite(p(t), Term::truth(true), q(t))),
    RULE("then false", t.ite(p(t), Term::truth(false), q(t))),
    RULE("else true", t.ite(p(t), q(t), Term::truth(true))),
    RULE("else false", t.ite(p(t), q(t), Term::truth(false))),
    RULE("same clock", t.equal(moment(t), moment(t))),
    RULE("before itself", t.less(moment(t), moment(t))),
    RULE("read a store", t.select(t.store(array(t), x, y), x)),
    RULE("read past a store", t.select(t.store(array(t), t.plus(x, 1), y), x)),
    RULE("read a filled array", t.select(t.filled(y), x)),
};

#undef RULE

struct Prover {
  Terms rewriting{statics};
  Terms plain{statics, false};
  Budget budget;
  Smt smt{plain, budget};

  bool agree(Term left, Term right) {
    return !smt.satisfiable(std::array{plain.differ(left, right)});
  }
};

Term random_word(Terms& terms, std::mt19937& random, int depth) {
  static constexpr std::array leaves{x, y,    aligned, also_aligned, narrow, octet, a,    b,
                                     c, k(0), k(1),    k(-1),        k(3),   k(8),  k(-8)};
  static constexpr std::array operations{Op::add,     Op::add,   Op::sub,  Op::bit_and, Op::bit_or,
                                         Op::bit_xor, Op::equal, Op::less, Op::uless};
  if (depth == 0) return leaves[random() % leaves.size()];
  const Term left = random_word(terms, random, depth - 1);
  const Term right = random_word(terms, random, int(random() % depth));
  switch (random() % 8) {
  case 0: return terms.apply(Op::sign_extend, left, k(8 << random() % 3));
  case 1: return terms.apply(Op::zero_extend, left, k(8 << random() % 3));
  case 2: return terms.ite(terms.is_nonzero(left), right, k(Word(random() % 3)));
  default: return terms.apply(operations[random() % operations.size()], left, right);
  }
}

} // namespace

TEST_CASE("each rewrite applies, and keeps the meaning") {
  Prover prover;
  for (const Rule& rule : rules) {
    INFO(rule.name);
    const Term rewritten = rule.build(prover.rewriting);
    const Term plain = rule.build(prover.plain);
    CHECK(rewritten.hash() != plain.hash());
    CHECK(prover.agree(rewritten, plain));
  }
}

TEST_CASE("the proof of a rewrite can fail") {
  Prover prover;
  CHECK_FALSE(prover.agree(prover.plain.apply(Op::bit_or, x, k(1)), prover.plain.plus(x, 1)));
  CHECK_FALSE(prover.agree(prover.plain.equal(prover.plain.plus(a, 4), b), Term::truth(false)));
}

TEST_CASE("rewriting keeps the meaning of random terms") {
  Prover prover;
  for (unsigned seed = 0; seed < 600; ++seed) {
    INFO("seed " << seed);
    std::mt19937 first(seed);
    std::mt19937 second(seed);
    const int depth = 1 + int(seed % 3);
    CHECK(prover.agree(random_word(prover.rewriting, first, depth),
                       random_word(prover.plain, second, depth)));
  }
}

TEST_CASE("constants fold as Z3 evaluates them") {
  Prover prover;
  Terms& terms = prover.plain;
  const std::array<Word, 7> values{0, 1, -1, -7, 64, INT64_MIN, INT64_MAX};
  for (int code = 0; code <= int(Op::uless); ++code) {
    const auto op = Op(code);
    std::vector<Term> facts;
    std::vector<Term> mistakes;
    std::uint32_t next = 0;
    for (const Word left : values)
      for (const Word right : values) {
        const Term variable = Term::variable(next++);
        facts.push_back(terms.equal(variable, terms.word(left)));
        mistakes.push_back(terms.differ(terms.apply(op, variable, terms.word(right)),
                                        terms.word(apply(op, left, right))));
      }
    facts.push_back(terms.any_of(mistakes));
    INFO("operation " << code);
    CHECK_FALSE(prover.smt.satisfiable(facts));
  }
}

TEST_CASE("substitution leaves bound variables alone") {
  Terms terms(statics);
  const Term formula = terms.exists(std::array{x}, terms.less(x, y));
  const Term renamed = terms.substitute(formula, [](Term) { return narrow; });
  CHECK(renamed == terms.exists(std::array{x}, terms.less(x, narrow)));
}
