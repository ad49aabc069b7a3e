// The door to Z3, and the budget that closes it.
#include "second_opinion.h"

#include "encoding/heap.h"

#include <catch2/catch.hpp>

#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

using namespace handoff;

namespace {

std::string make_scratch_folder() {
  std::string path = std::filesystem::temp_directory_path() / "handoff-queries-XXXXXX";
  REQUIRE(mkdtemp(path.data()) != nullptr);
  return path;
}

std::string first_line_printed_by(const std::string& command) {
  std::FILE* pipe = popen(command.c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::array<char, 512> line{};
  const bool printed = std::fgets(line.data(), int(line.size()), pipe) != nullptr;
  pclose(pipe);
  return printed ? std::string(line.data(), std::strcspn(line.data(), "\n")) : "";
}

struct SmtFixture {
  bool can(std::initializer_list<Term> conditions) { return smt.satisfiable(conditions); }
  Term is(Term term, Word value) { return terms.equal(term, terms.word(value)); }

  const std::vector<Static> statics{{"a", {{0}, {""}, 8}, 4, true},
                                    {"b", {{0}, {""}, 1}, 5000, true},
                                    {"c", {{0}, {""}, 1}, 1, false}};
  Terms terms{statics, /*rewrite=*/false};
  Budget budget;
  ScratchDump scratch;
  Smt smt{terms, budget, scratch.dump()};
  const Term x = Term::variable(0);
  const Term y = Term::variable(1);
};

/// Has no solution, and no solver sees that soon: it would factor a large prime.
Term hard_query(Terms& terms) {
  const auto factor = [&](std::uint32_t index) { return Term::variable(index, Domain::uint32); };
  return terms.equal(terms.apply(Op::mul, factor(0), factor(1)), terms.word(0x7fff'ffff'ffff'ffe7));
}

UnknownReason why_undecided(const Budget& budget) {
  const std::vector<Static> statics;
  Terms terms(statics);
  try {
    Smt(terms, budget).satisfiable(std::array{hard_query(terms)});
  } catch (const Undecided& undecided) {
    return undecided.reason;
  }
  FAIL("the query was decided");
  return {};
}

} // namespace

ScratchDump::ScratchDump() : folder_(make_scratch_folder()), dump_(folder_, "query") {}

ScratchDump::~ScratchDump() { std::filesystem::remove_all(folder_); }

int ScratchDump::confirm_with_other_solvers() const {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    std::ostringstream script;
    script << std::ifstream(entry.path()).rdbuf();
    INFO(script.str());
    for (const std::string solver : {"z3", "cvc5"}) {
      const std::string answer =
          first_line_printed_by(solver + " '" + entry.path().string() + "' 2>&1");
      INFO(solver << " says: " << answer);
      CHECK(script.str().find("(set-info :status " + answer + ")") != std::string::npos);
    }
    ++files;
  }
  return files;
}

TEST_CASE_METHOD(SmtFixture, "Z3 computes every operation as the interpreter does") {
  Smt quiet(terms, budget);
  for (int code = 0; code <= int(Op::zero_extend); ++code)
    for (const Word left : {Word{-7}, Word{200}, INT64_MIN})
      for (const Word right : {-1, 0, 2, 8, 64}) {
        const auto op = Op(code);
        const bool extends = op >= Op::sign_extend;
        if (extends && right <= 0) continue;
        CAPTURE(code, left, right);
        REQUIRE(quiet.satisfiable(std::array{is(x, left), is(y, right)}));
        CHECK(quiet.value(terms.apply(op, x, extends ? terms.word(right) : y)) ==
              apply(op, left, right));
      }
}

TEST_CASE_METHOD(SmtFixture, "A variable ranges over its domain, also under a quantifier") {
  const Term byte = Term::variable(0, Domain::int8);
  const Term aligned = Term::variable(0, Domain::aligned8);
  CHECK(can({is(byte, -128), is(aligned, 16), is(x, 1000)}));
  CHECK_FALSE(can({is(byte, 128)}));
  CHECK_FALSE(can({is(aligned, 12)}));
  const Term y_is_no_byte = terms.negate(terms.exists(std::array{byte}, terms.equal(byte, y)));
  CHECK(can({y_is_no_byte, is(y, 128)}));
  CHECK_FALSE(can({y_is_no_byte, is(y, 127)}));
  const Term y_is_largest = terms.negate(terms.exists(std::array{x}, terms.less(y, x)));
  CHECK_FALSE(can({y_is_largest, terms.differ(y, terms.word(INT64_MAX))}));
  CHECK(can({is(y, 127)}));
  CHECK(scratch.confirm_with_other_solvers() == 7);
}

TEST_CASE_METHOD(SmtFixture, "Statics are apart, whether or not a query mentions them") {
  const Term a = Term::address(0);
  const Term b = Term::address(1);
  CHECK_FALSE(can({terms.equal(terms.plus(a, 3), b)}));
  CHECK(can({terms.equal(terms.plus(a, 4), b)}));
  CHECK_FALSE(can({terms.transferable(a)}));
  REQUIRE(can({is(b, private_window.first + 1)}));
  CHECK(smt.solution().holds(terms.layout(std::array{0, 1, 2})));
  CHECK(smt.solution().layout()[0] == smt.value(a));
  CHECK(scratch.confirm_with_other_solvers() == 4);
}

TEST_CASE_METHOD(SmtFixture, "Shares of a heap add up exactly") {
  FreshVariables fresh(terms, 2);
  HeapProducer producer(terms, fresh);
  producer.gain(x, fresh.word(), Share(1, 3));
  producer.gain(y, fresh.word(), Share(2, 3));
  const Term has_all_of_x =
      terms.equal(terms.select(producer.heap().shares, x), terms.share(Share::whole()));
  REQUIRE(can({producer.possible(), terms.negate(has_all_of_x)}));
  CHECK(smt.solution().holds(
      terms.equal(terms.select(producer.heap().shares, y), terms.share(Share(2, 3)))));
  CHECK_FALSE(can({producer.possible(), terms.negate(has_all_of_x), terms.equal(x, y)}));
}

TEST_CASE_METHOD(SmtFixture, "Small solutions have round addresses and distinct data") {
  const Term u = Term::variable(2);
  const Term v = Term::variable(3);
  const Term big = Term::variable(4);
  REQUIRE(smt.solve_small(
      std::array{terms.transferable(x), terms.transferable(y), is(big, Word{1} << 62)},
      std::array{x, u, y, big, v}));
  CHECK(std::vector{smt.value(x), smt.value(y), smt.value(u), smt.value(v), smt.value(big)} ==
        std::vector<Word>{100, 200, 1, 2, Word{1} << 62});
  CHECK_FALSE(smt.solve_small(std::array{is(x, 1), is(x, 2)}, std::array{x}));
}

TEST_CASE_METHOD(SmtFixture, "A growing formula keeps what is added, and not its goals") {
  const Term early = terms.variable(Sort::clock, 0);
  const Term late = terms.variable(Sort::clock, 1);
  GrowingFormula formula(smt);
  formula.add(terms.implies(terms.less(early, late), is(x, 1)));
  CHECK_FALSE(formula.solve(terms.both(terms.less(early, late), is(x, 2))));
  CHECK(formula.solve(is(x, 2)));
  formula.add(terms.less(early, late));
  CHECK_FALSE(formula.solve(is(x, 2)));
  CHECK(scratch.confirm_with_other_solvers() == 3);
}

TEST_CASE_METHOD(SmtFixture, "A solution of the skeleton counts only if the formula holds in it") {
  const Term early = terms.variable(Sort::clock, 0);
  const Term late = terms.variable(Sort::clock, 1);
  const Term byte = Term::variable(2, Domain::int8);
  const auto solve = [&](Term goal) {
    const auto none = [](std::span<const Term>) { return Term::truth(true); };
    return GrowingFormula(smt, {.about_words = none}).solve(goal);
  };
  CHECK_FALSE(solve(terms.both(is(x, 1), is(x, 2))));
  CHECK_FALSE(solve(terms.both(terms.less(early, late), terms.less(late, early))));
  CHECK_FALSE(solve(is(byte, 300)));
  const Term chain = terms.both(terms.equal(x, terms.plus(y, 4)), is(y, 5));
  CHECK(solve(chain).value().value(x) == 9);
  CHECK(solve(is(terms.apply(Op::bit_xor, x, terms.word(1)), 1000)).value().value(x) == 1001);
  CHECK(scratch.confirm_with_other_solvers() == 5);
}

TEST_CASE("A query ends when the budget does", "[parallel]") {
  const Budget short_of_time({.deadline = Budget::Clock::now() + std::chrono::milliseconds(200)});
  CHECK(why_undecided(short_of_time) == UnknownReason::time);
  CHECK(why_undecided(Budget({}, &short_of_time)) == UnknownReason::time);
  CHECK(why_undecided(Budget({.memory_bytes = 1})) == UnknownReason::memory);
  Budget cancelled;
  cancelled.cancel();
  CHECK(why_undecided(cancelled) == UnknownReason::interrupted);
}

TEST_CASE("A query that cannot be dumped is undecided") {
  CHECK_THROWS_AS(QueryDump("/dev/null/queries", "query").write("(check-sat)"), Undecided);
}
