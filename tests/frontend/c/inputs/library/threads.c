// clang-format off
#include <assert.h>
#include <errno.h>
#include <handoff.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_key_t key, raw_key;
static int runs;
static _Atomic pthread_t last;

static void set_up(void) { runs++; pthread_key_create(&key, free); runs++; }
void runs_once(void) { pthread_once(&once, set_up); assert(runs == 2); }
void own_value(void) {
  pthread_once(&once, set_up);
  int *mine = pthread_getspecific(key);
  if (!mine) { mine = malloc(sizeof *mine); *mine = handoff_tid(); pthread_setspecific(key, mine); }
  assert(*mine == handoff_tid());
}
void value_is_kept(void) { pthread_once(&once, set_up); assert(!pthread_getspecific(key)); pthread_setspecific(key, &runs); }
void new_key_is_empty(void) {
  pthread_key_t k;
  assert(pthread_key_create(&k, 0) == 0 && !pthread_getspecific(k));
  pthread_setspecific(k, &runs);
  pthread_key_delete(k);
}
void key_not_created(void) { pthread_getspecific(raw_key); }
void key_deleted(void) { pthread_key_t k; pthread_key_create(&k, 0); pthread_key_delete(k); pthread_setspecific(k, 0); }
void once_uninitialised(void) { pthread_once_t flag; pthread_once(&flag, set_up); }

void same_self(void) {
  static _Thread_local pthread_t before;
  assert(pthread_self() && (!before || pthread_equal(before, pthread_self())));
  before = pthread_self();
}
void one_self(void) { pthread_t other = atomic_exchange(&last, pthread_self()); assert(!other || other == pthread_self()); }
void own_errno(void) { errno = handoff_tid(); last = 0; assert(errno == handoff_tid()); }
void key_is_never_zero(void) { pthread_key_t k; pthread_key_create(&k, 0); assert(k != 0); }
void key_is_always_zero(void) { pthread_key_t k; pthread_key_create(&k, 0); assert(k == 0); }
int gettid(void);
void short_thread_id(void) { assert((short)gettid() == gettid()); }
