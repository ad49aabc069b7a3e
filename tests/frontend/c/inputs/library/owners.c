/* Each library has one use of mutexes, since one that needs owners gives them to all the others. */
// clang-format off
#include <assert.h>
#include <pthread.h>

static pthread_mutex_t locks[2];
static int inside;
static void lock(int i) { pthread_mutex_lock(&locks[i]); }
static void unlock(int i) { pthread_mutex_unlock(&locks[i]); }

void f(int a, int b) {
  a &= 1, b &= 1;
#if defined IN_ORDER
  lock(0); lock(1); unlock(0); assert(++inside == 1); --inside; unlock(1);
#elif defined NO_EXCLUSION
  lock(a); assert(++inside == 1); --inside; unlock(a);
#elif defined MAY_ALIAS
  lock(a); lock(b); unlock(b); unlock(a);
#elif defined RELOCK
  lock(0); lock(0); unlock(0); unlock(0);
#elif defined KEPT
  lock(0); if (a) return; unlock(0);
#elif defined MOVED
  pthread_mutex_t *p = &locks[a];
  pthread_mutex_lock(p);
  if (inside++ == 1) p = &locks[1 - a];
  pthread_mutex_unlock(p);
#elif defined FOREIGN
  if (pthread_mutex_trylock(&locks[0]) != 0) a = 2;
  unlock(0);
  if (a != 2) return;
#endif
}
