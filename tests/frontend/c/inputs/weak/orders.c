// clang-format off
#include <assert.h>
#include <handoff.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

static long data, limit;
static atomic_int flag, other;
static pthread_mutex_t m;
static pthread_rwlock_t rw;
static pthread_cond_t c;
static pthread_once_t once;
static sem_t s;

void init(void) { sem_init(&s, 0, 0); limit = 7; }

#define RELAXED(x) atomic_load_explicit(&x, memory_order_relaxed)
#define SET(x) atomic_store_explicit(&x, 1, memory_order_relaxed)
/* The first thread does one thing, and the others another. */
#define PAIR(name, first, second) void name(void) { if (handoff_tid() == 1) { first; } else { second; } }

PAIR(mutex, pthread_mutex_lock(&m); data++; pthread_mutex_unlock(&m); pthread_cond_signal(&c),
     if (!pthread_mutex_trylock(&m)) { if (!data) pthread_cond_wait(&c, &m); data++; pthread_mutex_unlock(&m); })
PAIR(rwlock, pthread_rwlock_wrlock(&rw); data++; pthread_rwlock_unlock(&rw),
     pthread_rwlock_rdlock(&rw); assert(data < 9); pthread_rwlock_unlock(&rw))
PAIR(semaphore, data = 1; sem_post(&s), sem_wait(&s); assert(data == 1); sem_destroy(&s))
static void set_up(void) { data = 1; }
void runs_once(void) { pthread_once(&once, set_up); assert(data == 1); }
PAIR(fence_in_loop, data = 1; atomic_store(&flag, 1),
     if (RELAXED(flag)) { for (int i = 0; i < 100000; i++) atomic_thread_fence(memory_order_acquire); assert(data); })
void reads_constant(void) { assert(limit == 7); }

PAIR(unused_read, data = 1, (void)(data + 1))
PAIR(same_value, limit = 7, assert(limit == 7))
PAIR(signal_fence, data = 1; atomic_store(&flag, 1),
     if (RELAXED(flag)) { atomic_signal_fence(memory_order_acquire); assert(data < 9); })
PAIR(failed_swap, data = 1; atomic_store(&flag, 1),
     int old = 2; atomic_compare_exchange_strong_explicit(&flag, &old, 3, memory_order_acquire, memory_order_relaxed);
     if (old == 1) assert(data < 9))
PAIR(failed_trylock, data = 1; pthread_mutex_lock(&m), if (pthread_mutex_trylock(&m)) assert(data < 9))
PAIR(bare_signal, data = 1; pthread_cond_signal(&c); SET(flag),
     if (RELAXED(flag)) { pthread_cond_signal(&c); assert(data < 9); })
PAIR(keys, pthread_key_t k; data = 1; pthread_key_create(&k, 0); SET(flag),
     pthread_key_t k; if (RELAXED(flag)) { pthread_key_create(&k, 0); assert(data < 9); })
PAIR(early_destroy, pthread_mutex_lock(&m); pthread_mutex_unlock(&m); SET(flag),
     if (RELAXED(flag)) pthread_mutex_destroy(&m))

/* Each thread sets its flag and reads the other's. They must not both get in. */
#define DEKKER(name, between) PAIR(name, SET(flag); between; if (!RELAXED(other)) assert(!__sync_fetch_and_add(&data, 1)), \
                                   SET(other); between; if (!RELAXED(flag)) assert(!__sync_fetch_and_add(&data, 1)))
DEKKER(full_fence, __asm__ volatile("mfence" ::: "memory"))
DEKKER(locked_stack, __asm__ volatile("lock addl $0, -128(%%rsp)" ::: "memory"))
DEKKER(local_store, atomic_int local; local = 1)
DEKKER(store_fence, __asm__ volatile("sfence" ::: "memory"))

/* Steps that x86 runs without a locked instruction, on objects of each thread's own. */
static pthread_spinlock_t spins[2];
static pthread_mutex_t mutexes[2];
static pthread_cond_t conditions[2];
static sem_t semaphores[2];
static union { volatile int whole; volatile short halves[2]; } words[2];
static void nothing(void) {}
#define MINE(array) (&array[handoff_tid() == 1])
#define DEKKER_AFTER(name, before, between) DEKKER(name##_body, between) void name(void) { before; name##_body(); }
DEKKER_AFTER(spin_unlock, pthread_spin_init(MINE(spins), 0); pthread_spin_lock(MINE(spins)), pthread_spin_unlock(MINE(spins)))
DEKKER_AFTER(mutex_unlock, pthread_mutex_lock(MINE(mutexes)), pthread_mutex_unlock(MINE(mutexes)))
DEKKER_AFTER(once_again, pthread_once(&once, nothing), pthread_once(&once, nothing))
DEKKER_AFTER(failed_wait, sem_init(MINE(semaphores), 0, 0), sem_trywait(MINE(semaphores)))
DEKKER(idle_signal, pthread_cond_signal(MINE(conditions)))
DEKKER_AFTER(wide_store, MINE(words)->halves[1] = 1, MINE(words)->whole = 1)

/* A client's cell cannot be split, so these merge a byte into it. */
static int enter(atomic_int *mine, atomic_int *theirs, long *cell, memory_order order) {
  SET(*mine);
  __atomic_store_n((char *)cell, 1, order);
  return !RELAXED(*theirs);
}
#define NARROW(name, order) \
  void name(long *cell) { \
    if (handoff_tid() == 1 ? enter(&flag, &other, cell, order) : enter(&other, &flag, cell, order)) \
      assert(!__sync_fetch_and_add(&data, 1)); \
  }
NARROW(narrow_store, memory_order_release)
NARROW(narrow_exchange, memory_order_seq_cst)
