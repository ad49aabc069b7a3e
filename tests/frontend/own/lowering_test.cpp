// What lowered code does in the reference interpreter, and what assertions and checks become.
#include "models/interpreter/layout.h"
#include "support.h"
#include "support/whole_explorer.h"

#include <set>

using namespace handoff;

namespace {

struct Runs {
  std::map<int, std::string> faults; ///< By line.
  bool some_run_ended = false;
};

/// Follows every schedule of a client that calls no library.
void run_client(const Model& model, const Component& client, Runs& runs) {
  using namespace interpreter;
  WholeExplorer explorer({&model, &client}, default_layout(model), {{}, {0, 1}, {77}, {}});
  std::vector<Configuration> pending;
  for (WholeExplorer::Start& start : explorer.starts()) pending.push_back(start.configuration);
  std::set<std::string> seen;
  while (!pending.empty()) {
    const Configuration from = std::move(pending.back());
    pending.pop_back();
    if (!seen.insert(explorer.key_of(from)).second) continue;
    runs.some_run_ended |= from.threads.empty();
    explorer.for_each_step(from, [&](const Move&, Configuration&& next, const Effect& effect) {
      if (effect.is_done()) return pending.push_back(std::move(next));
      runs.faults[effect.at->pos.line] = effect.why;
      runs.some_run_ended = true;
    });
  }
}

/// Whether the heap is a state of the assertion, where p is 100 and n is as given.
bool holds(const std::string& assertion, const Heap& heap, Word n = 0) {
  const Model model = loaded("struct Pair { int a; Pair *b; }; const N = 3;"
                             "predicate List(int p) = p == 0 ? emp : p |-> ?next &*& List(next);"
                             "library L {} contract C { void m(void *p, int n) requires " +
                             assertion + "; }");
  const interpreter::Interpreter machine({&model, &model.components[0]}, {}, {});
  return interpreter::satisfies(machine.precondition(model.contracts[0].methods[0], {100, n}, 1),
                                heap)
      .has_value();
}

template <class Kind>
std::vector<Kind> commands_of(const Routine& routine) {
  std::vector<Kind> found;
  for (const Instruction& instruction : routine.code)
    if (const auto* command = std::get_if<Kind>(&instruction.command)) found.push_back(*command);
  return found;
}

} // namespace

TEST_CASE("the clients of each program fault on just the lines that say so") {
  for (const SourceFile& file : models_in("tests/frontend/own/inputs/programs")) {
    INFO(file.path);
    const Model model = loaded(file.text, file.path);
    Runs runs;
    for (const Component& client : model.components) {
      INFO(client.name);
      runs.some_run_ended = false;
      run_client(model, client, runs);
      CHECK(runs.some_run_ended);
    }
    for (const auto& [line, why] : marked_lines(file.text, "// fault: ")) {
      INFO("line " << line);
      CHECK_THAT(runs.faults[line], Catch::Contains(why));
      runs.faults.erase(line);
    }
    for (const auto& [line, why] : runs.faults) FAIL_CHECK("line " << line << ": " << why);
  }
}

TEST_CASE("cells, shares and ranges describe the heaps that they name") {
  const Share half(1, 2);
  CHECK(holds("p |-> 7", {{100, 7}}));
  CHECK_FALSE(holds("p |-> 7", {{100, 8}}));
  CHECK(holds("p |->[1 - 3/2/3] _", {{100, 7, half}}));
  CHECK(holds("owns((Pair *)p + 1, 1/2)", {{102, 0, half}, {103, 0, half}}));
  CHECK(holds("p .. p + N - 1 |-> _", {{100}, {101}, {102}}));
  CHECK_FALSE(holds("p .. p + N - 1 |-> _", {{100}, {101}}));
  CHECK(holds("p .. p - 1 |-> _", {}));
  CHECK(holds("p .. p + n - 1 |-> _", {}, 0));
  CHECK(holds("p .. p + n - 1 |->[1/2] 5", {{100, 5, half}, {101, 5, half}}, 2));
  CHECK_FALSE(holds("p .. p + n - 1 |-> 5", {{100, 5}, {101, 6}}, 2));
  CHECK(holds("List(p)", {{100, 200}, {200, 0}}));
}

TEST_CASE("assertions bind names and operators as documented") {
  CHECK(holds("n == 1 || n == 2 &*& p |-> _", {}, 1));
  CHECK(holds("n == 1 || n == 2 &*& p |-> _", {{100}}, 2));
  CHECK_FALSE(holds("n == 1 || n == 2 &*& p |-> _", {{100}}, 1));
  CHECK(holds("n ? emp : p |-> 1 || p |-> 2", {{100, 2}}));
  CHECK(holds("p |-> n + 1 && n", {{100, 1}}, 4));
  CHECK(holds("(p |-> ?v || p + 1 |-> ?v) &*& v |-> _", {{101, 300}, {300}}));
  CHECK(holds("(n ? p |-> ?v : p + 1 |-> ?v) &*& v == 9", {{100, 9}}, 1));
  CHECK(holds("&((Pair *)p)->b |-> ?next &*& &next->b |-> _", {{101, 200}, {201}}));
}

TEST_CASE("a disjunction of conditions is one condition, and a constant range has no predicate") {
  const Model model = loaded("contract C { int m(int *p) requires p + 1 .. p + 2 |-> _ "
                             "ensures result == 0 || result == 1; }");
  CHECK(model.predicates.empty());
  CHECK(model.contracts[0].methods[0].postcondition.kind == Assertion::Kind::pure);
}

TEST_CASE("lowering leaves no needless instruction or local") {
  const Model model = loaded(R"(library L {
    int *top;
    Sequence<int> items;
    int twice(int x) { return x + x; }
    int copy(int *p) { int v = *p; return twice(v); }
    int choose(int a, int b) { return a < b && b != 7 ? a : b; }
    void drop() { items = tail(items); }
    void count(int n) { n++; top = n; }
  })");
  const std::vector<Routine>& methods = model.components[0].methods;
  CHECK(find_named(methods, "copy")->code.size() == 2);
  CHECK(find_named(methods, "copy")->locals.size() == 2);
  CHECK(find_named(methods, "choose")->code.size() == 1);
  CHECK(find_named(methods, "drop")->code.size() == 2);
  CHECK(find_named(methods, "count")->code.size() == 3);
}

TEST_CASE("only plain reads may be stale, and instructions keep their text and call stack") {
  const Model model = loaded("contract C { void m(int *p); }\n"
                             "library L { stale_reads;\n"
                             "  int peek(int *q) { return q[ /* second */ 1]; }\n"
                             "  void m(int *p) { cas2(p, peek(p), 0, 1, 1); } }");
  REQUIRE(model.components[0].methods.size() == 1);
  const Routine& method = model.components[0].methods[0];
  const auto loads = commands_of<command::Load>(method);
  REQUIRE(loads.size() == 3);
  CHECK(loads[0].needs == command::Load::Needs::former_share);
  CHECK(loads[1].needs == command::Load::Needs::whole);
  CHECK(loads[2].needs == command::Load::Needs::whole);
  CHECK(method.code[0].text == "q[ 1]");
  CHECK(method.code[1].text == "cas2(p, peek(p), 0, 1, 1)");
  const InlinedCall& call = model.inlined_calls.at(method.code[0].pos.inlined);
  CHECK(call.function == "peek");
  CHECK(call.called_at.line == 4);
}

TEST_CASE("only the globals of a library are private") {
  const Model model = loaded("memory int shared[2]; library L { int own; } client P { int lent; }");
  CHECK(find_named(model.statics, "own")->is_private);
  CHECK_FALSE(find_named(model.statics, "lent")->is_private);
  CHECK_FALSE(find_named(model.statics, "shared")->is_private);
  CHECK(find_named(model.statics, "shared")->shape.names == std::vector<std::string>{"[0]", "[1]"});
}

TEST_CASE("a check records its claim, its layers and its bounds") {
  const Model model = loaded(R"(
    include <stack>;
    const MANY = 7;
    memory int cell;
    library Outer uses Stack { void push(int v) { push(v); } int pop() { return pop(); } }
    client P { thread { push(pop()); } }
    check layered: Outer with AtomicStack via atomic AtomicStack // the inner one
      refines AtomicStack under OwningStack by frame from Stack with &cell |-> 0 calls MANY depth 3;
    check whole: P safe with AtomicStack via AtomicStack under OwningStack threads 3 unroll 1;)");
  const Check& layered = model.checks.at(0);
  CHECK(layered.text == "Outer with AtomicStack via atomic AtomicStack refines AtomicStack under "
                        "OwningStack by frame from Stack with &cell |-> 0");
  CHECK(model.contracts[layered.contract].name == "OwningStack");
  CHECK(model.contracts[layered.base].name == "Stack");
  CHECK(model.contracts[layered.inner->contract].name == "Stack");
  CHECK(layered.inner->via->atomic);
  CHECK(layered.extra_state->slots == 1);
  CHECK(layered.bounds == Bounds{2, 7, 4, 3});
  CHECK(commands_of<command::Call>(model.components[layered.subject].methods[0]).size() == 1);

  const Check& whole = model.checks.at(1);
  CHECK(model.contracts[whole.inner->contract].name == "OwningStack");
  CHECK(whole.bounds == Bounds{3, 4, 1});
}

TEST_CASE("a method shadows a built-in function only in the clients that are checked with it") {
  const Model model = loaded(R"(
    contract Mutex { void lock(int *m); }
    contract Other { void other(); }
    client Calls { int m; thread { lock(&m); } }
    client Locks { int m; thread { lock(&m); } }
    check calls: Calls safe under Mutex;
    check locks: Locks safe under Other;)");
  CHECK(commands_of<command::Call>(model.components[0].threads[0]).size() == 1);
  CHECK(commands_of<command::Call>(model.components[1].threads[0]).empty());
}

TEST_CASE("the standard includes fit together, and each specification fits its contracts") {
  CHECK(loaded(R"(
    include <stack>; include <queue>; include <set>; include <pool>;
    const POOL_BLOCK = 2;
    check a: AtomicStack safe under OwningStack;
    check b: AtomicQueue safe under OwningQueue;
    check c: AtomicSet safe under KeySet;
    check d: AtomicPool refines WeakPool under Pool;)")
            .checks.size() == 4);
}

TEST_CASE("a library replaces the functions and constants of the one that it extends") {
  const Model model = loaded(R"(
    contract C { int get(); }
    library Third extends Second { const STEP = 5; init {} }
    library First { stale_reads; const STEP = 1; int g; init { g = 1; }
                    int base() { return 10 + STEP; } int get() { return base(); } }
    library Second extends First { int base() { return 20 + STEP; } })");
  const auto result_of = [&](const char* library) {
    const Routine& get = find_named(model.components, library)->methods.at(0);
    return commands_of<command::Return>(get).at(0).value;
  };
  CHECK(result_of("First") == Expr::constant(11));
  CHECK(result_of("Second") == Expr::constant(21));
  CHECK(result_of("Third") == Expr::constant(25));
  const Component& third = model.components[0];
  const Component& second = model.components[2];
  CHECK(third.stale_reads);
  CHECK(third.globals != second.globals);
  CHECK(commands_of<command::Store>(*second.init).size() == 1);
  CHECK(commands_of<command::Store>(*third.init).empty());
}

TEST_CASE("types from C keep their byte offsets, and an error comes only with their use") {
  const std::string path = HANDOFF_SOURCE_DIR "/tests/frontend/own/inputs/c/test.own";
  const std::string nodes = R"(library A from "nodes.c";)";
  const Model model = loaded(R"(
    contract C { void m(struct node *n) requires owns(n) &*& &n[1].marks[0] .. &n[1].marks[1] |-> _;
                 void last() requires &((link)&pool + 1)->value.large |-> _; }
    library Again from "nodes.c";)" +
                                 nodes,
                             path);
  const interpreter::Interpreter machine({&model, &model.components[0]}, {}, {});
  const auto holds_at = [&](Word n) {
    const Heap cells{{n}, {n + 8}, {n + 12}, {n + 16}, {n + 32}, {n + 36}};
    return satisfies(machine.precondition(model.contracts[0].methods[0], {n}, 1), cells)
        .has_value();
  };
  CHECK(holds_at(800));
  CHECK_FALSE(holds_at(804));
  CHECK(model.contracts[0].methods[1].precondition.expr.operands.at(1) == Expr::constant(40));

  const std::string clashing = nodes + R"(library B from "other_nodes.c";)";
  CHECK_THAT(error_of(load_model_text(path, clashing + "memory link p; memory node n;")),
             Catch::Contains("two C files give 'node' different layouts"));
  CHECK_THAT(error_of(load_model_text(path, nodes + "contract C { int unsupported(int x); }"
                                                    "check c: A safe under C;")),
             Catch::Contains("nodes.c:14:") && Catch::Contains("needs 'unsupported' as a method"));
}
