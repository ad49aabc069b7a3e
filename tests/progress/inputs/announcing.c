/* A waiter announces itself and then looks. A waker publishes, and then looks for waiters. Unless
   both are ordered by seq_cst, each can miss the other. */
#include "futex.inc"
#include <pthread.h>

#ifndef ORDER
#define ORDER memory_order_seq_cst
#endif

static atomic_int ready, waiters, epoch;

/* An eventcount, with fences. */
void await_event(void) {
  while (!atomic_load_explicit(&ready, memory_order_acquire)) {
    int key = atomic_load_explicit(&epoch, memory_order_acquire);
    atomic_fetch_add_explicit(&waiters, 1, memory_order_relaxed);
    atomic_thread_fence(memory_order_seq_cst);
    if (!atomic_load_explicit(&ready, memory_order_acquire))
      while (atomic_load_explicit(&epoch, memory_order_acquire) == key) sleep_if(&epoch, key);
    atomic_fetch_sub_explicit(&waiters, 1, memory_order_relaxed);
  }
}
void post_event(void) {
  atomic_store_explicit(&ready, 1, memory_order_release);
  atomic_thread_fence(ORDER);
  if (atomic_load_explicit(&waiters, memory_order_relaxed) == 0) return;
  atomic_fetch_add_explicit(&epoch, 1, memory_order_release);
  wake_all(&epoch);
}

/* A latch on a condition variable, with seq_cst accesses. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t opened = PTHREAD_COND_INITIALIZER;

void await_latch(void) {
  pthread_mutex_lock(&mutex);
  waiters++;
  while (!ready) pthread_cond_wait(&opened, &mutex);
  waiters--;
  pthread_mutex_unlock(&mutex);
}
void open_latch(void) {
  atomic_store_explicit(&ready, 1, ORDER);
  if (waiters == 0) return;
  pthread_mutex_lock(&mutex);
  pthread_cond_broadcast(&opened);
  pthread_mutex_unlock(&mutex);
}
