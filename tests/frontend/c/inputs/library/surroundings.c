// clang-format off
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

extern int absent __attribute__((weak));
void hook(void) __attribute__((weak));
#pragma weak pthread_mutex_lock
void tests_weak_names(void) { assert(!&absent && !hook && pthread_mutex_lock); if (hook) hook(); }
void calls_weak_name(void) { hook(); }

void wide_is_lock_free(void) { static __int128 wide; assert(__atomic_is_lock_free(16, &wide)); }

static pthread_mutex_t m;
static pthread_cond_t *c;
void init(void) { c = calloc(1, sizeof *c); }
void wait_briefly(void) {
  const struct timespec soon = {1, 0};
  pthread_mutex_lock(&m);
  if (c) pthread_cond_timedwait(c, &m, &soon);
  pthread_mutex_unlock(&m);
}
void discard(void) { pthread_mutex_lock(&m); free(c); c = NULL; pthread_mutex_unlock(&m); }
