// Loops, their trip counts, liveness, and components made from others.
#include "frontend/load.h"
#include "models/ir/evaluate.h"
#include "models/passes/compose.h"
#include "models/passes/control_flow.h"

#include <catch2/catch.hpp>

#include <random>

namespace handoff {
namespace {

Routine method_with_body(const std::string& body) {
  const std::string text = "library L { int x; int a[16]; void m(int n) {\n" + body + "\n} }";
  llvm::Expected<Model> model = load_model_text("loops.own", text);
  if (!model) FAIL(llvm::toString(model.takeError()));
  return model->components.front().methods.front();
}

std::vector<int> trips_of(const Routine& routine) {
  std::vector<int> trips;
  trips.reserve(routine.loops.size());
  for (const Loop& loop : routine.loops) trips.push_back(loop.constant_trips);
  return trips;
}

TEST_CASE("constant trip counts") {
  const auto [body, trips] = GENERATE(table<std::string, std::vector<int>>({
      {"for (int i = 0; i < 10; i++) a[i] = x;", {10}},
      {"for (int i = 0; i < 10; i++) { if (a[i] == n) break; if (x) continue; x = 1; }", {10}},
      {"for (int i = 0; x != 0 && i < 7; i++) {}", {7}},
      {"int i = 64; do { i = i >> 1; } while (i != 0);", {6}},
      {"int i = 0; bool done = false; while (!done) { if (++i == 9) done = true; }", {9}},
      {"for (int i = 0; i < 500; i++) for (int j = 0; j < 600; j++) x = j;", {500, 600}},
      {"for (int i = 0; i < 99; i++) for (int j = 0; j < 99; j++) for (int k = 0; k < 99; k++) x = "
       "i + j + k;",
       {99, 99, 99}},
      {"for (int i = 0; i < 6; i++) for (int j = 0; j < i; j++) x = j;", {6, 5}},
      {"for (int i = 0; i < 6; i++) while (!cas(&x, 0, 1)) {}", {6, 0}},
      {"while (x) for (int j = 0; j < 8; j++) a[j] = 0;", {0, 8}},
      {"int j = 0; while (x) { j++; for (int k = 0; k < j; k++) a[0] = k; }", {0, 0}},
      {"for (int i = 0; i < n; i++) x = i;", {0}},
      {"for (int i = 0; i < tid; i++) x = i;", {0}},
      {"for (int i = 0; i < 10;) if (x) i++;", {0}},
      {"for (int i = 0; i != 1; i = i + 2) x = i;", {0}},
      {"while (true) {}", {0}},
      {"while (false) x = 1;", {}},
  }));
  INFO(body);
  CHECK(trips_of(method_with_body(body)) == trips);
}

TEST_CASE("a loop is where its keyword is, also when it is finished again") {
  Routine routine = method_with_body("while (true) {\nwhile (x) {\nx = 0;\n}\n}");
  finish_routine(routine);
  REQUIRE(routine.loops.size() == 2);
  CHECK(routine.loops[0].pos.line == 2);
  CHECK(routine.loops[1].pos.line == 3);
}

/// Any graph at all, on two counters and a local that is chosen.
Routine random_graph(std::mt19937& random) {
  const int size = 3 + int(random() % 10);
  const auto below = [&](int limit) { return int(random() % limit); };
  Routine routine{.locals = {{"i"}, {"j"}, {"c"}}};
  for (Label label = 0; label + 1 < size; ++label) {
    const LocalId local = below(2);
    const Expr limit = Expr::constant(below(6));
    const Expr next = Expr::binary(Op::add, Expr::local(local), Expr::constant(1));
    const std::vector<Command> commands{
        command::Assign{local, Expr::binary(Op::sign_extend, next, Expr::constant(32))},
        command::Assign{local, next},
        command::Assign{local, limit},
        command::Branch{Expr::binary(Op::less, Expr::local(local), limit), below(size)},
        command::Branch{Expr::binary(Op::less, limit, Expr::local(local)), below(size)},
        command::Branch{Expr::local(2), below(size)},
        command::Choose{2},
        command::Skip{}};
    const Command& command = commands[below(int(commands.size()))];
    routine.code.push_back({command, below(5) == 0 ? below(size) : label + 1});
  }
  routine.code.push_back({command::Return{Expr::local(0)}});
  return routine;
}

/// The values that a run assigns. It checks the loops' counts and liveness on the way.
std::vector<Word> assigned_values(const Routine& routine, unsigned seed) {
  std::mt19937 random(seed);
  const auto live = live_locals(routine);
  std::vector<Word> locals(3);
  std::vector<Word> values;
  std::vector<int> repeats(routine.loops.size(), -1);
  Label label = 0;
  for (int fuel = 2000; label >= 0 && fuel > 0 && values.size() < 30; --fuel) {
    for (LocalId local = 0; local < 3; ++local)
      if (!std::binary_search(live[label].begin(), live[label].end(), local))
        locals[local] = 99 + seed;
    const auto value = [&](const Expr& expr) { return interpreter::evaluate(expr, {locals}); };
    const Instruction& instruction = routine.code[label];
    label = instruction.next;
    std::visit(Overloaded{
                   [&](const command::Assign& it) {
                     values.push_back(locals[it.target] = value(it.value));
                   },
                   [&](const command::Choose& it) {
                     values.push_back(locals[it.target] = Word(random() % 2));
                   },
                   [&](const command::Branch& it) {
                     label = value(it.condition) != 0 ? label : it.otherwise;
                   },
                   [&](const command::EnterLoop& it) { repeats[it.loop] = 0; },
                   [&](const command::Repeat& it) {
                     const int trips = routine.loops[it.loop].constant_trips;
                     if (repeats[it.loop]++ < 0) FAIL("a loop repeats that was not entered");
                     if (trips > 0 && repeats[it.loop] > trips) FAIL("a loop exceeds its count");
                   },
                   [&](const command::Return& it) { values.push_back(value(it.value)); },
                   [](const auto&) {},
               },
               instruction.command);
  }
  return values;
}

bool only_repeats_go_back(const Routine& routine) {
  for (Label label = 0; label < Label(routine.code.size()); ++label)
    for (const Label next : successors(routine.code[label]))
      if ((next <= label) != std::holds_alternative<command::Repeat>(routine.code[label].command))
        return false;
  return true;
}

TEST_CASE("finishing keeps the meaning of any graph, reducible or not") {
  std::mt19937 random(1);
  int constant_loops = 0;
  for (int round = 0; round < 4000; ++round) {
    INFO("round " << round);
    const Routine raw = random_graph(random);
    Routine finished = raw;
    finish_routine(finished);
    REQUIRE(only_repeats_go_back(finished));
    Routine again = finished;
    finish_routine(again);
    REQUIRE(again.loops.size() == finished.loops.size());
    for (unsigned seed = 0; seed < 3; ++seed) {
      const std::vector<Word> expected = assigned_values(raw, seed);
      REQUIRE(assigned_values(finished, seed) == expected);
      REQUIRE(assigned_values(again, seed) == expected);
    }
    for (const Loop& loop : finished.loops) constant_loops += int(loop.constant_trips > 1);
  }
  CHECK(constant_loops > 30);
}

TEST_CASE("a loop that only an assertion bounds is not constant without it") {
  Component library;
  library.methods = {method_with_body("for (int i = 0;; i++) assert(i < 7);")};
  CHECK(trips_of(library.methods[0]) == std::vector{7});
  CHECK(trips_of(without_assertions(library).methods[0]) == std::vector{0});
}

TEST_CASE("a linked call starts from zero each time, and only with arguments of its domain") {
  const Expr sum = Expr::binary(Op::add, Expr::local(1), Expr::local(0));
  Component inner;
  inner.methods = {{.name = "add",
                    .parameters = 1,
                    .has_result = true,
                    .locals = {{"n", Domain::uint8}, {"sum"}},
                    .code = {{command::Assign{1, sum}, 1}, {command::Return{Expr::local(1)}}}}};
  Component outer;
  outer.threads = {
      {.locals = {{"r"}}, .code = {{command::Call{"add", {Expr::constant(5)}, 0}, 0}}}};
  finish_routine(outer.threads[0]);
  const Routine linked = link(outer, inner).threads[0];
  const std::vector<Word> values = assigned_values(linked, 0);
  CHECK(std::vector(values.begin(), values.begin() + 8) ==
        std::vector<Word>{5, 0, 5, 5, 5, 0, 5, 5});

  std::get<command::Call>(outer.threads[0].code[1].command).arguments = {Expr::constant(256)};
  CHECK(std::get<command::Assert>(link(outer, inner).threads[0].code[1].command).condition ==
        Expr::constant(0));
  inner.methods[0].name = "other";
  CHECK_THROWS_AS(link(outer, inner), std::invalid_argument);
}

} // namespace
} // namespace handoff
