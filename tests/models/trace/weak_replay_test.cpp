// What the reference interpreter accepts under weak memory, which races it finds, and its words.
#include "models/interpreter/run.h"
#include "models/interpreter/witness.h"
#include "models/trace/script.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

using Catch::Contains;

Lines notes_of(const Script& script) {
  Lines notes;
  for (const TraceStep& step : script.run().trace.steps)
    notes.insert(notes.end(), step.notes.begin(), step.notes.end());
  return notes;
}

const std::string relaxed_register = R"(contract One { void set(int v); int get(); }
library Register {
  _Atomic int x;
  void set(int v) { atomic_store_explicit(&x, v, memory_order_relaxed); }
  int get() { return atomic_load_explicit(&x, memory_order_relaxed); }
})";

TEST_CASE("a call may miss a write unless the client synchronises") {
  const MemoryModel model = GENERATE(MemoryModel::c11, MemoryModel::tso);
  Script script(relaxed_register, model);
  script.call(1, "set", {7}).steps(1, 2).call(2, "get").lag(2).steps(2, 1);
  const History history = script.run().trace.history;
  CHECK(history.actions.back().values == std::vector<Word>{0});
  CHECK(history.precedence == Precedence(4));
  CHECK(notes_of(script) ==
        Lines{"stale: sees the first value, not the 7 that thread 1 wrote at line 4"});

  script.problem.specification = script.problem.subject;
  CHECK(find_witness(script.problem, script.schedule.layout, history) == WitnessSearch::found);
  History ordered = history;
  ordered.precedence = {{}, {}, {1}, {}};
  CHECK(find_witness(script.problem, script.schedule.layout, ordered) == WitnessSearch::none);

  script.schedule.moves[3].synchronises_with = {0};
  const Replay refused = script.run();
  CHECK(refused.stuck_at == 4);
  CHECK_THAT(refused.why_stuck, Contains("thread 2, at line 5, breaks the memory model's axiom"));
  CHECK(refused.trace.history.precedence == Precedence{{}, {}, {1}});
}

TEST_CASE("a store may go before another in modification order") {
  Script script(relaxed_register, MemoryModel::c11);
  script.call(1, "set", {7}).steps(1, 2).call(2, "set", {8}).lag(2).steps(2, 1);
  script.call(2, "get").steps(2, 2);
  CHECK(script.run().trace.history.actions.back().values == std::vector<Word>{7});
  CHECK(notes_of(script) ==
        Lines{"goes before the 7 that thread 1 wrote at line 4 in modification order"});
}

TEST_CASE("a schedule cannot name a write or a return that is not there") {
  const auto script = [] { return Script(relaxed_register, MemoryModel::c11); };
  CHECK_THAT(script().call(1, "get").lag(1).why_stuck(), Contains("does not have"));
  CHECK_THAT(script().call(1, "get").lag(1, -1).why_stuck(), Contains("does not have"));
  CHECK_THAT(script().call(1, "set", {1}).lag(1).why_stuck(), Contains("before the first write"));
  CHECK_THAT(script().call(1, "get").after(0).why_stuck(), Contains("has not happened"));
}

std::string mailbox(const std::string& put, const std::string& take, const std::string& failure) {
  return "const PUT = memory_order_" + put + "; const TAKE = memory_order_" + take +
         "; const FAILURE = memory_order_" + failure + R"(;
contract Mail {
  void put(int *m) requires m |-> _;
  int *take() ensures result == NULL ? emp : result |-> _;
}
library Box {
  _Atomic int slot;
  void put(int *m) { atomic_store_explicit(&slot, (int)m, PUT); }
  int *take() {
    int seen = 0;
    atomic_compare_exchange_strong_explicit(&slot, &seen, 0, TAKE, FAILURE);
    return (int *)seen;
  }
})";
}

std::string fault_of_passing(const std::string& text, MemoryModel model = MemoryModel::c11) {
  Script script(text, model);
  return script.call(1, "put", {100}, {{100, 5}}).steps(1, 2).call(2, "take").steps(2, 2).fault();
}

TEST_CASE("memory changes hands only along happens-before") {
  CHECK(fault_of_passing(mailbox("release", "acquire", "acquire")) == "no fault: ");
  CHECK(fault_of_passing(mailbox("relaxed", "acquire", "acquire")) ==
        "First thread 1 receives *#1 in its call of put, and then thread 2 hands it over as take "
        "returns at line 12, but happens-before does not order the two. The store at line 8 is "
        "relaxed; it must release.");
  CHECK_THAT(
      fault_of_passing(mailbox("release", "acquire", "relaxed")),
      Contains("The compare-and-swap at line 11 is relaxed when it fails; it must acquire."));
  CHECK(fault_of_passing(mailbox("relaxed", "relaxed", "relaxed"), MemoryModel::tso) ==
        "no fault: ");
}

TEST_CASE("a call comes after the return that gave the client its memory") {
  const std::string text = R"(memory int token;
contract Role { void add() requires &token |-> _ ensures &token |-> _; void other(); }
library Counter { int n; void add() { n = n + 1; } void other() { n = 0; } })";
  Script script(text, MemoryModel::c11);
  const Heap token{{script.schedule.layout.front(), 0}};
  script.call(1, "add", {}, token).steps(1, 3).call(2, "add", {}, token).steps(2, 3);
  CHECK(script.fault() == "no fault: ");
  CHECK(notes_of(script) == Lines{"after thread 1's \"add returns\", as the client synchronises"});
  script.call(1, "other").steps(1, 1);
  CHECK(run_schedule(script.problem, script.schedule).fault == ViolationKind::data_race);
  CHECK_THAT(script.fault(), Contains("No chain of atomic writes and reads"));
}

TEST_CASE("the return of the last share comes after every read of the cell") {
  const std::string text = R"(memory int config;
contract Lending { void lend() requires owns(&config, 1/2); void peek(); void back() ensures owns(&config, 1/2); }
library Reader { void lend() {} void peek() { int seen = config; } void back() {} })";
  const auto fault = [&](const std::vector<int>& peek_after, int back_after) {
    Script script(text, MemoryModel::c11);
    script.call(1, "lend", {}, {{script.schedule.layout.front(), 3, Share(1, 2)}}).steps(1, 1);
    script.call(2, "peek").schedule.moves.back().synchronises_with = peek_after;
    return script.steps(2, 2).call(1, "back").after(back_after).steps(1, 1).fault();
  };
  CHECK(fault({0}, 1) == "no fault: ");
  CHECK_THAT(fault({}, 1), Contains("config is written before thread 1 receives a share"));
  CHECK_THAT(fault({0}, 0), Contains("First thread 2 reads config"));
}

TEST_CASE("a stale read need not see that its cell is back") {
  const std::string text = R"(memory int cell;
contract Turns { void give() requires &cell |-> _; void take() ensures &cell |-> _; int peek(); }
library Reader { stale_reads; void give() {} void take() {} int peek() { return cell; } })";
  const auto peeked = [&](int after) {
    Script script(text, MemoryModel::c11);
    const Heap cell{{script.schedule.layout.front(), 3}};
    script.call(1, "give", {}, cell).steps(1, 1).call(1, "take").steps(1, 1);
    script.call(1, "give", {}, cell).steps(1, 1).call(2, "peek").after(after).choose(2, {99});
    const Replay replayed = script.steps(2, 1).call(1, "take").steps(1, 1).run();
    CHECK(!replayed.trace.fault);
    return replayed.trace.history.actions.at(7).values;
  };
  CHECK(peeked(1) == std::vector<Word>{99});
  CHECK(peeked(2) == std::vector<Word>{3});
}

} // namespace
} // namespace handoff
