// clang-format off
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>

static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_mutex_t checking = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_spinlock_t spin, raw_spin;
static mtx_t plain, nesting, raw_mtx;
static int inside;
static const struct timespec soon = {1, 0};

void init(void) {
  pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
  mtx_init(&plain, mtx_plain);
  mtx_init(&nesting, mtx_plain | mtx_recursive);
}

static void critical(void) { assert(++inside == 1); --inside; }

void exclusive(void) { pthread_mutex_lock(&m); critical(); pthread_mutex_unlock(&m); }
void trying(void) { if (pthread_mutex_trylock(&m) == 0) { critical(); pthread_mutex_unlock(&m); } }
void timed(void) {
  int error = pthread_mutex_timedlock(&m, &soon);
  assert(error == 0 || error == ETIMEDOUT);
  if (error == 0) { critical(); pthread_mutex_unlock(&m); }
}
void never_late(void) { assert(pthread_mutex_timedlock(&m, &soon) == 0); pthread_mutex_unlock(&m); }
void nested(void) {
  pthread_mutex_lock(&recursive); pthread_mutex_lock(&recursive); pthread_mutex_unlock(&recursive);
  critical();
  pthread_mutex_unlock(&recursive);
}
void not_mine(void) { assert(pthread_mutex_unlock(&recursive) == EPERM); }
void checked(void) {
  assert(pthread_mutex_unlock(&checking) == EPERM);
  assert(pthread_mutex_lock(&checking) == 0);
  assert(pthread_mutex_lock(&checking) == EDEADLK);
  critical();
  assert(pthread_mutex_unlock(&checking) == 0);
}
void spinning(void) { pthread_spin_lock(&spin); critical(); pthread_spin_unlock(&spin); }
void c11(void) { mtx_lock(&plain); critical(); mtx_unlock(&plain); }
void c11_nested(void) { mtx_lock(&nesting); mtx_lock(&nesting); mtx_unlock(&nesting); critical(); mtx_unlock(&nesting); }

static _Thread_local int holds;
void acquire(void) { if (!holds) { pthread_mutex_lock(&m); holds = 1; } }
void release(void) { if (holds) { holds = 0; pthread_mutex_unlock(&m); } }
static int is_taken;
void take(void) { if (pthread_mutex_trylock(&m) == 0) is_taken = 1; }
void give_for_another(void) { if (__atomic_exchange_n(&is_taken, 0, __ATOMIC_SEQ_CST)) pthread_mutex_unlock(&m); }

static pthread_mutex_t *fresh(void) { pthread_mutex_t *p = malloc(sizeof *p); pthread_mutex_init(p, 0); return p; }
void reused(void) {
  pthread_mutex_t *p = fresh();
  pthread_mutex_destroy(p); pthread_mutex_init(p, 0); pthread_mutex_lock(p); pthread_mutex_unlock(p);
  pthread_mutex_destroy(p); free(p);
}
struct node { pthread_mutex_t m; };
void copied_initialiser(void) {
  struct node *n = malloc(sizeof *n);
  n->m = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
  pthread_mutex_lock(&n->m); pthread_mutex_lock(&n->m); pthread_mutex_unlock(&n->m); pthread_mutex_unlock(&n->m);
  free(n);
}

void relock(void) { pthread_mutex_lock(&m); pthread_mutex_lock(&m); }
void unlock_free(void) { pthread_mutex_unlock(&m); }
void uninitialised(void) { struct node *n = malloc(sizeof *n); pthread_mutex_lock(&n->m); }
void uninitialised_local(void) { pthread_mutex_t local; pthread_mutex_lock(&local); }
void destroy_locked(void) { pthread_mutex_t *p = fresh(); pthread_mutex_lock(p); pthread_mutex_destroy(p); }
void lock_destroyed(void) { pthread_mutex_t *p = fresh(); pthread_mutex_destroy(p); pthread_mutex_lock(p); }
void destroy_twice(void) { pthread_mutex_t *p = fresh(); pthread_mutex_destroy(p); pthread_mutex_destroy(p); }
void destroy_freed(void) { pthread_mutex_t *p = fresh(); free(p); pthread_mutex_destroy(p); }
void raw_attributes(void) { pthread_mutexattr_t a; pthread_mutexattr_settype(&a, PTHREAD_MUTEX_RECURSIVE); }
void dead_attributes(void) {
  pthread_mutexattr_t a;
  pthread_mutexattr_init(&a); pthread_mutexattr_destroy(&a); pthread_mutex_init(fresh(), &a);
}
void spin_relock(void) { pthread_spin_lock(&spin); pthread_spin_lock(&spin); }
void spin_uninitialised(void) { pthread_spin_lock(&raw_spin); pthread_spin_unlock(&raw_spin); }
void c11_relock(void) { mtx_lock(&plain); mtx_lock(&plain); }
void c11_uninitialised(void) { mtx_lock(&raw_mtx); mtx_unlock(&raw_mtx); }
void c11_not_mine(void) { mtx_unlock(&nesting); }
void c11_not_timed(void) { if (mtx_timedlock(&plain, &soon) == thrd_success) mtx_unlock(&plain); }
void short_block(void) { pthread_mutex_t *p = malloc(sizeof *p - 8); pthread_mutex_init(p, 0); }

void from_client(struct node *n) { pthread_mutex_lock(&n->m); pthread_mutex_unlock(&n->m); }
void init_untyped(void *p) { pthread_mutex_init(p, 0); }
void init_any(unsigned i) { pthread_mutex_t *all = malloc(3 * sizeof *all); pthread_mutex_init(&all[i % 3], 0); free(all); }
