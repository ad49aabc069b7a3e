// The memory model of a check, and the memory orders that a model's code has in the core form.
#include "../access_orders.h"
#include "support.h"

using namespace handoff;

TEST_CASE("a check names its memory model anywhere among its bounds") {
  const Model model = loaded(R"(include <stack>; const on = 3, c11 = 2;
    check a: AtomicStack safe under Stack;
    check b: AtomicStack safe under Stack on c11 threads on;
    check c: AtomicStack safe under Stack threads (c11) on tso calls 1;)");
  CHECK(model.checks[0].memory_model == MemoryModel::sc);
  CHECK(model.checks[1].memory_model == MemoryModel::c11);
  CHECK(model.checks[1].bounds.threads == 3);
  CHECK(model.checks[2].memory_model == MemoryModel::tso);
  CHECK(model.checks[2].bounds.threads == 2);
}

TEST_CASE("each access of a model has its order") {
  const auto [body, expected] = GENERATE(table<std::string, std::string>({
      {"x = x;", "R W"},
      {"a = a; cells[n] = 1;", "R.sc? W.sc? W.sc?"},
      {"a++; a -= x;", "[R.sc? W.sc? R [R.sc? W.sc?"},
      {"top->next->value = 1;", "R.sc? R.sc? W"},
      {"node = *top;", "R.sc? R.sc? W.sc? R W"},
      {"*a = 1; *(int *)&a = 1;", "R.sc? W W"},
      {"_Atomic int local = 1; local++; atomic_int *p = &a; *p = local;", "W.sc?"},
      {"cas(&x, 0, 1); xchg(&x, 1);", "[R.sc W.sc [R.sc W.sc"},
      {"lock(x); unlock(x); await(x);", "[R.sc W.sc [W.sc [R.sc"},
      {"atomic x = load(memory_order_relaxed);", "[R.sc W.sc"},
      {"atomic_init(&a, 1); atomic_store(&x, 1);", "W W.sc?"},
      {"load(memory_order_consume); load(memory_order_relaxed);", "R.acq? R.rlx?"},
      {"atomic_fetch_or_explicit(&a, 1, memory_order_release);", "[R.rlx? W.rel?"},
      {"atomic_compare_exchange_weak_explicit(&a, &n, 1, memory_order_acq_rel, "
       "memory_order_relaxed);",
       "[R.acq/rlx? W.rel?"},
      {"atomic_thread_fence(memory_order_acq_rel); atomic_thread_fence(memory_order_relaxed);"
       "atomic_signal_fence(memory_order_seq_cst);",
       "F.acq_rel?"},
  }));
  CAPTURE(body);
  const Model model = loaded(R"(struct Node { _Atomic(Node *) next; int value; };
    library L {
      int x; _Atomic int a; int _Atomic cells[2]; Node *_Atomic top; Node node;
      int load(memory_order order) { return atomic_load_explicit(&x, order); }
      void f(int n) {)" + body +
                             "} }");
  CHECK(access_orders(*find_named(model.components[0].methods, "f")) == expected);
}

TEST_CASE("fields and typedefs from C stay atomic") {
  const Model model = loaded(R"(library C from "atomic_fields.c";
    library L { counter n; void f(slot *s) { s->flags[1] = s->value; n++; } })",
                             HANDOFF_SOURCE_DIR "/tests/frontend/own/inputs/c/test.own");
  CHECK(access_orders(find_named(model.components, "L")->methods[0]) == "R W.sc? R.sc? W.sc?");
}
