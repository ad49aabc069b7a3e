// What the reference interpreter accepts, what it refuses, and the words that it uses.
#include "models/interpreter/layout.h"
#include "models/interpreter/satisfaction.h"
#include "models/interpreter/witness.h"
#include "models/passes/compose.h"
#include "models/trace/replay.h"
#include "models/trace/script.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

const std::string intrusive_stack = R"(struct Node { Node *next; int value; };
contract Nodes {
  void push(Node *n) requires owns(n);
  Node *pop() ensures result == NULL ? emp : owns(result);
}
library Stack {
  Node *top;
  void push(Node *n) { n->next = top; top = n; }
  Node *pop() {
    Node *n = top;
    if (n == NULL || cas(&top, n, n->next)) return n;
    return NULL;
  }
)";
const Heap node_at_100{{100, 7}, {101, 8}};

Script& lose_the_race(Script& script) {
  return script.call(1, "push", {100}, node_at_100)
      .steps(1, 4)
      .call(1, "pop")
      .steps(1, 1)
      .call(2, "pop")
      .steps(2, 5);
}

TEST_CASE("a trace names fields, blocks and primitives, and says who owns a cell since when") {
  Script script(intrusive_stack + "}");
  lose_the_race(script).steps(1, 1);
  CHECK(script.texts() == Lines{"push(#1)", "read top = NULL", "write n->next = NULL",
                                "write top = #1", "push returns", "pop()", "read top = #1", "pop()",
                                "read top = #1", "read n->next = NULL",
                                "cas(&top, n, n->next) succeeds", "pop returns #1",
                                "read n->next"});
  CHECK(script.fault() ==
        "Thread 1 reads n->next (#1.next) at line 11, but the client has owned it "
        "since pop returned in thread 2 at line 11.");
  const Trace trace = script.run().trace;
  CHECK(trace.history.actions.back() ==
        InterfaceAction{2, false, "pop", {100}, {{100, 0}, {101, 8}}});
  CHECK(trace.steps[11].changed == Heap{{100, 0, Share()}, {101, 8, Share()}});
  CHECK(trace.steps[6].locals.at(0).value == 100);
  CHECK(describe_value(trace, script.schedule.layout[0]) == "&top");
  CHECK(describe_value(trace, 101) == "&#1.value");
}

TEST_CASE("a stale read yields the schedule's value") {
  Script script(intrusive_stack + "stale_reads; }");
  const Lines texts = lose_the_race(script).choose(1, {5}).steps(1, 1).texts();
  CHECK(Lines(texts.end() - 2, texts.end()) ==
        Lines{"read n->next = 5 (stale)", "cas(&top, n, n->next) fails: top = NULL"});
}

TEST_CASE("a schedule that is no execution is refused, with the reason") {
  Script script(intrusive_stack + "}");
  const auto is_refused = [&](const std::string& reason) {
    CHECK_THAT(script.why_stuck(), Catch::Contains(reason));
  };
  SECTION("too little state") {
    script.call(1, "push", {100}, {{100, 7}});
    CHECK(
        script.why_stuck() ==
        "thread 1, at its call of push, hands over a state that does not satisfy the precondition");
  }
  SECTION("too much state") {
    script.call(1, "pop", {}, node_at_100);
    is_refused("does not satisfy the precondition");
  }
  SECTION("a cell that the library has") {
    script.call(1, "push", {100}, node_at_100).call(2, "push", {101}, {{101, 8}, {102, 0}});
    is_refused("already held");
    CHECK(script.run().stuck_at == 1);
  }
  SECTION("no address") {
    script.call(1, "push", {0}, {{0, 0}, {1, 0}});
    is_refused("does not satisfy the precondition");
  }
  SECTION("a cell listed twice") {
    script.call(1, "push", {100}, {{100, 7}, {100, 7}});
    is_refused("not a heap");
  }
  SECTION("a step inside another thread's cas") {
    script.call(1, "push", {100}, node_at_100)
        .steps(1, 4)
        .call(1, "pop")
        .steps(1, 3)
        .call(2, "pop");
    is_refused("another thread is in an atomic block");
  }
  SECTION("a step without a call") {
    script.steps(1, 1);
    is_refused("has no more steps");
  }
  SECTION("an unknown method") {
    script.call(1, "peek");
    is_refused("does not offer");
  }
  SECTION("a global in shared memory") {
    script.schedule.layout[0] = 100;
    is_refused("top lies outside");
  }
  SECTION("an initial state that was not declared") {
    script.schedule.initial_state = node_at_100;
    is_refused("initially");
  }
}

Script calling(const std::string& body, const std::string& clauses = "") {
  return Script("contract C { void m(int *p) " + clauses +
                "; }\nlibrary L { int x; Set<int> s; void m(int *p) {\n" + body + "} }");
}

TEST_CASE("a thread cannot pass a false assumption or a loop without steps") {
  CHECK(calling("x = 1; assume(p);").call(1, "m", {0}).steps(1, 1).why_stuck().empty());
  CHECK(calling("x = 1; assume(p);").call(1, "m", {0}).steps(1, 2).why_stuck() ==
        "thread 1, at line 3, waits for a condition that does not hold");
  CHECK_THAT(calling("atomic { x = 1; assume(p); }").call(1, "m", {0}).steps(1, 1).why_stuck(),
             Catch::Contains("waits"));
  CHECK_THAT(calling("while (true) {}").call(1, "m", {0}).steps(1, 1).why_stuck(),
             Catch::Contains("for ever"));
  CHECK_THAT(calling("while (true) p++;").call(1, "m", {0}).steps(1, 1).why_stuck(),
             Catch::Contains("too long"));
  CHECK_THAT(
      calling("add(s, 1); take(s);").call(1, "m", {0}).steps(1, 1).choose(1, {2}).why_stuck(),
      Catch::Contains("in the set"));
}

TEST_CASE("each fault has its sentence") {
  const Heap half{{100, 7, Share(1, 2)}};
  CHECK(calling("*p = 1;").call(1, "m", {100}).steps(1, 1).fault() ==
        "Thread 1 writes *p (address 100) at line 3, but the library has never owned that cell.");
  CHECK(calling("x = *p;").call(1, "m", {0}).steps(1, 1).fault() ==
        "Thread 1 reads *p at line 3, but the pointer is NULL.");
  CHECK_THAT(calling("p[1] = 0;").call(1, "m", {0}).steps(1, 1).fault(),
             Catch::EndsWith("the pointer is NULL."));
  CHECK_THAT(calling("p[1] = 0;").call(1, "m", {-5}).steps(1, 1).fault(),
             Catch::EndsWith("no cell has that address."));
  CHECK(calling("cas(p, 0, 1);", "requires p |->[1/2] _")
            .call(1, "m", {100}, half)
            .steps(1, 1)
            .fault() == "Thread 1 updates *p (*#1) at line 3, but the library has only 1/2 of it: "
                        "the client handed over "
                        "1/2 of it when thread 1 called m.");
  CHECK(calling("p = new int; delete p;\ndelete p;")
            .call(1, "m", {0})
            .choose(1, {100, 0})
            .steps(1, 2)
            .fault() == "Thread 1 deletes *#1 at line 4, but thread 1 deleted it at line 3.");
  CHECK(calling("", "ensures p |-> _").call(1, "m", {100}).steps(1, 1).fault() ==
        "In thread 1, m returns at line 3, but its postcondition at line 1 needs address 100, and "
        "the "
        "library has never owned that cell.");
  CHECK(calling("*p = 1;", "requires p |-> ?v ensures p |-> v")
            .call(1, "m", {100}, {{100, 7}})
            .steps(1, 2)
            .fault() ==
        "In thread 1, m returns at line 3, but its postcondition at line 1 does not hold.");
  CHECK(calling("take(s);").call(1, "m", {0}).steps(1, 1).fault() ==
        "Thread 1 fails at line 3: take(s) needs an element of an empty collection.");
}

TEST_CASE("condition 4 shows the extra state that came back changed") {
  Script script(R"(contract Returns { void stamp(int *p) requires p |-> _ ensures p |-> _; }
    contract Keeps { void stamp(int *p) requires p |-> _; }
    contract Plain { void stamp(int *p); }
    library L { void stamp(int *p) { *p = 1; } })");
  script.call(1, "stamp", {100}, {{100, 7}}).steps(1, 2);
  CHECK_FALSE(script.run().trace.fault);
  script.problem.frame_base = &script.model.contracts[2];
  CHECK_THAT(script.fault(), Catch::EndsWith("*#1 came in holding 7 and goes out holding 1."));
  script.problem.frame_base = &script.model.contracts[1];
  CHECK_THAT(script.fault(), Catch::EndsWith("it never came in as extra state."));
}

TEST_CASE("a client gives up what it passes, unless it is linked") {
  Script script(R"(contract C { void give(int *p) requires p |-> _; }
    client P { int letter; thread { give(&letter); letter = 1; } }
    library L { int *kept; init { kept = 3; } void give(int *p) { kept = p; } })");
  script.steps(1, 1).schedule.moves.push_back({.kind = Move::Kind::resume, .thread = 1});
  CHECK(script.steps(1, 1).fault() == "Thread 1 writes letter at line 2, but the library has owned "
                                      "it since thread 1 called give at line 2.");

  const Component linked = link(script.model.components[0], script.model.components[1]);
  script.problem = {.model = &script.model, .subject = &linked};
  script.schedule.moves.clear();
  CHECK(script.steps(1, 3).texts() == Lines{"write kept = 3", "give(&letter)",
                                            "write kept = &letter", "give returns",
                                            "write letter = 1"});
}

TEST_CASE("a witness may choose its initial state, its blocks and when calls take effect") {
  Script script(R"(memory int seed;
    contract C { void set(int v); int *boxed() ensures result |-> _; }
    library L {
      initially &seed |-> _;
      void set(int v) { seed = v; }
      int *boxed() { int *p = new int; *p = seed; return p; }
    })");
  const Component specification = make_atomic(script.model.components.front());
  script.problem.specification = &specification;
  const auto search = [&](const History& history) {
    return find_witness(script.problem, script.schedule.layout, history);
  };
  const Heap footprint{{script.schedule.layout[0], 0}};
  const InterfaceAction set{2, true, "set", {9}};
  const InterfaceAction ask{1, true, "boxed"};
  const auto answer = [](Word box, Word value) {
    return InterfaceAction{1, false, "boxed", {box}, {{box, value}}};
  };
  CHECK(search({footprint, {ask, answer(100, 5), set, ask, answer(200, 9)}}) ==
        WitnessSearch::found);
  CHECK(search({footprint, {ask, answer(100, 5), ask, answer(200, 9), set}}) ==
        WitnessSearch::none);
  CHECK(search({{}, {}}) == WitnessSearch::none);
}

TEST_CASE("the substates that satisfy an assertion") {
  const Script script(R"(predicate List(int *p) = p == NULL ? emp : p |-> ?next &*& List(next);
    contract C {
      void list(int *p) requires List(p);
      void maybe(int *p) requires p |-> 0 || emp;
      void halves(int *p) requires p |->[1/2] _ &*& 10 |->[1/2] _;
    }
    library L {})");
  const auto substates = [&](int index, Word argument, const Heap& heap) {
    const MethodContract& method = script.model.contracts[0].methods[index];
    std::vector<Word> slots(method.slots);
    slots[0] = argument;
    std::vector<Heap> states;
    for (const auto& match :
         interpreter::satisfying_substates({&script.model, &method.precondition, slots}, heap)
             .found)
      states.push_back(match.state);
    return states;
  };
  using States = std::vector<Heap>;
  CHECK(substates(0, 10, {{10, 30}, {20, 0}, {30, 0}}) == States{{{10, 30}, {30, 0}}});
  CHECK(substates(0, 10, {{10, 30}, {30, 10}}).empty());
  CHECK(substates(1, 10, {{10, 0}}) == States{{{10, 0}}, {}});
  CHECK(substates(2, 10, {{10, 4}}) == States{{{10, 4}}});
  CHECK(substates(2, 10, {{10, 4, Share(2, 3)}}).empty());
}

} // namespace
} // namespace handoff
