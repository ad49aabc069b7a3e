// The memory orders that imported C has in the core form.
#include "../access_orders.h"
#include "workshop.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

Imported import_body(const std::string& body) {
  const Workshop workshop;
  return import_file({.path = workshop.write("a.c", R"(#include <handoff.h>
    #include <pthread.h>
    #include <semaphore.h>
    #include <stdatomic.h>
    #define RLX __ATOMIC_RELAXED
    #define ACQ __ATOMIC_ACQUIRE
    #define REL __ATOMIC_RELEASE
    void __VERIFIER_atomic_begin(void), __VERIFIER_atomic_end(void);
    long x, y; volatile long v; _Atomic long a; __int128 wide;
    struct pair { long first, second; }; volatile struct pair pair;
    pthread_mutex_t m; pthread_rwlock_t rw; sem_t s; pthread_once_t once;
    static void nothing(void) {}
    static long load(long *p, int order) { return __atomic_load_n(p, order); }
    static void store(long *p, int order) { __atomic_store_n(p, 1, order); }
    static void fence(int order) { __atomic_thread_fence(order); }
    static int swap(long *p, long e, int success, int failure) {
      return __atomic_compare_exchange_n(p, &e, 1, 0, success, failure);
    }
    static __int128 load_wide(int order) { return __atomic_load_n(&wide, order); }
    void change(long n) { a = n, v = n, x = y = wide = pair.first = pair.second = n; }
    void f(long n) {
)" + body + "}")});
}

TEST_CASE("each access has the order that C gives it") {
  const auto [body, expected] = GENERATE(table<std::string, std::string>({
      {"x = y;", "R W"},
      {"v = v;", "R.rlx! W.rlx!"},
      {"struct pair p = pair;", "R.rlx! R.rlx!"},
      {"a = a;", "R.sc? W.sc?"},
      {"atomic_init(&a, 1);", "W"},
      {"atomic_load_explicit(&a, memory_order_consume);", "R.acq?"},
      {"__atomic_fetch_add(&x, 1, REL);", "[R.rlx? W.rel?"},
      {"__atomic_exchange_n(&x, 1, __ATOMIC_ACQ_REL);", "[R.acq? W.rel?"},
      {"__atomic_compare_exchange_n(&x, &n, 1, 0, REL, ACQ);", "[R.rlx/acq? W.rel?"},
      {"atomic_thread_fence(memory_order_acquire); __sync_synchronize();", "F.acq? F.sc?"},
      {"atomic_signal_fence(memory_order_seq_cst); asm volatile(\"\" ::: \"memory\");", ""},
      {"_Atomic int local; local = 1;", "W.sc?"},
      {"load(&x, ACQ); load(&x, RLX); store(&x, REL);", "R.acq? R.rlx? W.rel?"},
      {"fence(REL); fence(RLX); swap(&x, n, ACQ, RLX);", "F.rel? [R.acq/rlx? W.rlx?"},
      {"for (long i = 0; i < n; i++) fence(ACQ);", "F.acq?"},
      {"load_wide(ACQ);", "[R.acq? R.acq?"},
      {"__atomic_store_n(&wide, 1, REL);", "[W.rel? W.rel?"},
      {"load_wide(n ? ACQ : RLX);", "[R.acq? R.acq? [R.rlx? R.rlx?"},
      {"asm volatile(\"incq %0\" : \"+m\"(x));", "R.rlx! W.rlx!"},
      {"asm volatile(\"lock incq %0\" : \"+m\"(x));", "[R.sc! W.sc!"},
      {"asm volatile(\"xchgq %0, %1\" : \"+m\"(x), \"+r\"(n));", "[R.sc! W.sc!"},
      {"asm volatile(\"lfence; sfence; mfence; lock addl $0, -128(%rsp)\");", "F.sc! F.sc!"},
      {"__builtin_ia32_mfence(); __builtin_ia32_sfence();", "F.sc!"},
      {"pthread_mutex_lock(&m); pthread_mutex_unlock(&m);", "[R.acq W.rlx [R.rlx/rlx W.rel"},
      {"pthread_mutex_trylock(&m);", "[R.acq/rlx W.rlx"},
      {"pthread_mutex_init(&m, 0); pthread_mutex_destroy(&m);", "W [R W"},
      {"pthread_rwlock_rdlock(&rw); pthread_rwlock_unlock(&rw);", "[R.acq W.rlx [R.rlx W.rel"},
      {"sem_wait(&s); sem_post(&s);", "[R.acq W.rlx [R.rlx/rlx W.rel"},
      {"pthread_once(&once, nothing);", "R.acq [R.acq W.rlx W.rel"},
      {"__VERIFIER_atomic_begin(); x = v; __VERIFIER_atomic_end(); y = 1;", "[R.sc W.sc W"},
  }));
  CAPTURE(body);
  const Imported imported = import_body(body);
  const Routine* method = find_named(imported.result.library.methods, "f");
  INFO(imported.error);
  REQUIRE(method != nullptr);
  CHECK(access_orders(*method) == expected);
}

TEST_CASE("an order that C forbids is an error with its place") {
  const auto [body, expected] = GENERATE(table<std::string, std::string>({
      {"__atomic_load_n(&x, REL);", "a.c:22:21: error: memory order argument"},
      {"atomic_store_explicit(&a, 1, memory_order_acquire);", "a.c:22:30: error: memory order"},
      {"load(&x, REL);", "a.c:13:51: error: a load cannot be memory_order_release"},
      {"store(&x, 9);", "a.c:14:45: error: 9 is no memory order"},
      {"swap(&x, n, REL, REL);", "a.c:17:14: error: a compare-and-swap that fails cannot be"},
      {"load_wide(REL);", "a.c:19:51: error: a load cannot be memory_order_release"},
      {"atomic_compare_exchange_weak_explicit(&a, &n, (1, 2), memory_order_acq_rel,\n"
       "  memory_order_acq_rel);",
       "a.c:22:1: error: a compare-and-swap that fails cannot be memory_order_acq_rel"},
  }));
  Imported imported = import_body(body);
  CHECK_THAT(imported.error + imported.refused["f"], Catch::Contains(expected));
}

TEST_CASE("a loop with a fence keeps its repeats if anything depends on them") {
  const std::string body =
      GENERATE("long i = 0; for (; i < n; i++) fence(ACQ); x = i;",
               "for (long i = 0; i < n; i++) fence(ACQ), x = 1;", "while (n) fence(ACQ);");
  CHECK(find_named(import_body(body).result.library.methods, "f")->loops.size() == 1);
}

} // namespace
} // namespace handoff
