// clang-format off
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>

static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t c = PTHREAD_COND_INITIALIZER, *heap;
static int items, is_closed, is_waiting;
static mtx_t c11_mutex;
static cnd_t c11_condition, raw;

void init(void) {
  heap = malloc(sizeof *heap);
  pthread_cond_init(heap, 0);
  mtx_init(&c11_mutex, mtx_plain);
  cnd_init(&c11_condition);
}

void put(void) { pthread_mutex_lock(&m); items++; pthread_mutex_unlock(&m); pthread_cond_signal(&c); }
void get(void) {
  pthread_mutex_lock(&m);
  while (items == 0) pthread_cond_wait(&c, &m);
  assert(items-- > 0);
  pthread_mutex_unlock(&m);
}
void get_without_loop(void) {
  pthread_mutex_lock(&m);
  if (items == 0) pthread_cond_wait(&c, &m);
  assert(items-- > 0);
  pthread_mutex_unlock(&m);
}
void c11_put(void) { mtx_lock(&c11_mutex); items++; cnd_broadcast(&c11_condition); mtx_unlock(&c11_mutex); }
void c11_get(void) {
  mtx_lock(&c11_mutex);
  while (items == 0) assert(cnd_wait(&c11_condition, &c11_mutex) == thrd_success);
  assert(items-- > 0);
  mtx_unlock(&c11_mutex);
}
static int wait_briefly(void) {
  const struct timespec soon = {1, 0};
  pthread_mutex_lock(&m);
  int error = pthread_cond_timedwait(&c, &m, &soon);
  pthread_mutex_unlock(&m);
  return error;
}
void never_times_out(void) { assert(wait_briefly() == 0); }
void always_times_out(void) { assert(wait_briefly() == ETIMEDOUT); }

void await_close(void) {
  pthread_mutex_lock(&m);
  while (!is_closed) pthread_cond_wait(heap, &m);
  pthread_mutex_unlock(&m);
}
static void shut(int wakes) {
  pthread_mutex_lock(&m);
  if (!is_closed++) {
    if (wakes == 1) pthread_cond_signal(heap);
    if (wakes > 1) pthread_cond_broadcast(heap);
    pthread_cond_destroy(heap);
    free(heap);
  }
  pthread_mutex_unlock(&m);
}
void close_after_broadcast(void) { shut(2); }
void close_after_signal(void) { shut(1); }
void close_silently(void) { shut(0); }

void wait_unlocked(void) { pthread_cond_wait(&c, &m); }
void signal_destroyed(void) { pthread_cond_destroy(&c); pthread_cond_signal(&c); }
void signal_uninitialised(void) { pthread_cond_t *p = malloc(sizeof *p); pthread_cond_signal(p); }
void signal_freed(void) { free(heap); pthread_cond_broadcast(heap); }
void c11_uninitialised(void) { cnd_signal(&raw); }
void short_block(void) { pthread_cond_t *p = malloc(sizeof *p - 8); pthread_cond_init(p, 0); }
void attributes(void) {
  pthread_condattr_t a;
  pthread_condattr_init(&a);
  assert(pthread_condattr_setclock(&a, CLOCK_MONOTONIC) == 0 && pthread_condattr_setclock(&a, 2) == EINVAL);
  pthread_cond_init(&c, &a);
  pthread_condattr_destroy(&a);
}
void raw_attributes(void) { pthread_condattr_t a; pthread_cond_init(&c, &a); }
