// clang-format off
#include <assert.h>
#include <handoff.h>
#include <pthread.h>
#include <stdatomic.h>

static atomic_int ended, flag;
static long data;
static pthread_mutex_t m;
#define ME (handoff_tid() == 1)
/* Fails if both threads get here. */
static void end(void) { assert(!atomic_fetch_add(&ended, 1)); }

/* The library's own word is split. A wide load takes one half from the store buffer. */
static union { volatile int whole; volatile short halves[2]; } word;
void forwarded(void) { word.halves[ME] = 1; if (word.whole == (ME ? 1 << 16 : 1)) end(); }
void forwarded_fenced(void) {
  word.halves[ME] = 1;
  atomic_thread_fence(memory_order_seq_cst);
  if (word.whole == (ME ? 1 << 16 : 1)) end();
}

/* A client's cell is not split. */
#define BYTE(index) ((volatile char *)cell)[index]
#define EACH(name, body) \
  static void name##_as(long *cell, int me) { body; } \
  void name(long *cell) { if (ME) name##_as(cell, 1); else name##_as(cell, 0); }
EACH(buffered, BYTE(me) = 1; if (!BYTE(1 - me)) end())
EACH(buffered_wide, BYTE(me) = 1; if (*(volatile long *)cell == (me ? 256 : 1)) end())
EACH(exchanged, __atomic_store_n(&BYTE(me), 1, __ATOMIC_SEQ_CST); if (!BYTE(1 - me)) end())
EACH(locked, pthread_mutex_lock(&m); ((char *)cell)[me] = 1; if (!((char *)cell)[1 - me]) end(); pthread_mutex_unlock(&m))
EACH(faulty, BYTE(me) = 1; end())
/* To acquire one byte is not to synchronise with the release of another. */
void other_byte(long *cell) {
  if (ME) {
    data = 1;
    __atomic_store_n((char *)cell, 1, __ATOMIC_RELEASE);
    __atomic_store_n((char *)cell + 1, 1, __ATOMIC_RELAXED);
  } else if (__atomic_load_n((char *)cell + 1, __ATOMIC_ACQUIRE)) {
    assert(data);
  }
}

/* A later store can overtake these. */
#define PUBLISH(name, store) void name(void) { if (ME) { store; atomic_store_explicit(&flag, 1, memory_order_release); } else if (flag) assert(data); }
PUBLISH(streamed, __asm__ volatile("movnti %1, %0" : "=m"(data) : "r"(1L) : "memory"))
PUBLISH(hinted, __builtin_nontemporal_store(1L, &data))
