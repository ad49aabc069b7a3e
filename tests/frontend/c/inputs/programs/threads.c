/* What the functions of POSIX and C11 threads return to one thread, which is glibc's answer too. */
// clang-format off
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <threads.h>

#define MIX(value) (sum = sum * 131 + (uint64_t)(value))

static struct timespec past = {1, 0}, invalid = {1, 1000000000};

static uint64_t use_typed(pthread_mutex_t *m) {
  uint64_t sum = 0;
  MIX(pthread_mutex_unlock(m));
  MIX(pthread_mutex_lock(m)), MIX(pthread_mutex_lock(m));
  MIX(pthread_mutex_trylock(m)), MIX(pthread_mutex_timedlock(m, &past));
  for (int i = 0; i < 5; i++) MIX(pthread_mutex_unlock(m));
  return sum;
}

long case_mutex_attributes(long a, long b) {
  uint64_t sum = 0;
  pthread_mutexattr_t attributes;
  pthread_mutex_t m;
  int type;
  MIX(pthread_mutexattr_init(&attributes));
  MIX(pthread_mutexattr_settype(&attributes, 9));
  MIX(pthread_mutexattr_gettype(&attributes, &type)), MIX(type);
  MIX(pthread_mutexattr_settype(&attributes, a & 1 ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_ERRORCHECK));
  MIX(pthread_mutexattr_setpshared(&attributes, b & 3));
  MIX(pthread_mutexattr_gettype(&attributes, &type)), MIX(type);
  MIX(pthread_mutex_init(&m, &attributes)), MIX(pthread_mutexattr_destroy(&attributes));
  MIX(use_typed(&m));
  return MIX(pthread_mutex_destroy(&m));
}

long case_mutex_initialisers(long a, long b) {
  static pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
  static pthread_mutex_t adaptive = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
  pthread_mutex_t checking = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
  uint64_t sum = 0;
  MIX(use_typed(&recursive)), MIX(use_typed(&checking));
  MIX(pthread_mutex_timedlock(&adaptive, &invalid)), MIX(pthread_mutex_trylock(&adaptive));
  return MIX(pthread_mutex_unlock(&adaptive));
}

long case_spin_lock(long a, long b) {
  uint64_t sum = 0;
  pthread_spinlock_t lock;
  MIX(pthread_spin_init(&lock, PTHREAD_PROCESS_PRIVATE));
  MIX(pthread_spin_trylock(&lock)), MIX(pthread_spin_trylock(&lock)), MIX(pthread_spin_unlock(&lock));
  MIX(pthread_spin_lock(&lock)), MIX(pthread_spin_unlock(&lock));
  return MIX(pthread_spin_destroy(&lock));
}

long case_condition(long a, long b) {
  static pthread_mutex_t m = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
  static pthread_cond_t c = PTHREAD_COND_INITIALIZER;
  uint64_t sum = 0;
  MIX(pthread_cond_wait(&c, &m)), MIX(pthread_cond_signal(&c)), MIX(pthread_cond_broadcast(&c));
  MIX(pthread_mutex_lock(&m));
  MIX(pthread_cond_timedwait(&c, &m, &invalid)), MIX(pthread_cond_timedwait(&c, &m, &past));
  return MIX(pthread_mutex_unlock(&m));
}

long case_rwlock(long a, long b) {
  uint64_t sum = 0;
  pthread_rwlock_t l;
  MIX(pthread_rwlock_init(&l, 0));
  MIX(pthread_rwlock_rdlock(&l)), MIX(pthread_rwlock_tryrdlock(&l)), MIX(pthread_rwlock_timedrdlock(&l, &past));
  for (int i = 0; i < 3; i++) MIX(pthread_rwlock_trywrlock(&l)), MIX(pthread_rwlock_unlock(&l));
  MIX(pthread_rwlock_trywrlock(&l)), MIX(pthread_rwlock_tryrdlock(&l)), MIX(pthread_rwlock_trywrlock(&l));
  MIX(pthread_rwlock_unlock(&l)), MIX(pthread_rwlock_timedwrlock(&l, &past)), MIX(pthread_rwlock_unlock(&l));
  return MIX(pthread_rwlock_destroy(&l));
}

long case_semaphore(long a, long b) {
  uint64_t sum = 0;
  sem_t s;
  int value;
  errno = 0;
  MIX(sem_init(&s, 0, 1U << 31)), MIX(errno);
  MIX(sem_init(&s, 0, INT32_MAX)), MIX(sem_post(&s)), MIX(errno), MIX(sem_destroy(&s));
  MIX(sem_init(&s, 0, a & 1)), MIX(sem_post(&s)), MIX(sem_getvalue(&s, &value)), MIX(value);
  MIX(sem_wait(&s)), MIX(sem_timedwait(&s, &past)), MIX(errno);
  MIX(sem_trywait(&s)), MIX(errno), MIX(sem_timedwait(&s, &invalid)), MIX(errno);
  return MIX(sem_destroy(&s));
}

static int runs;
static void run(void) { runs++; }

long case_once_and_keys(long a, long b) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  uint64_t sum = 0;
  pthread_key_t first, second;
  MIX(pthread_once(&once, run)), MIX(pthread_once(&once, run)), MIX(runs);
  MIX(pthread_key_create(&first, 0)), MIX(tss_create(&second, 0));
  MIX(pthread_getspecific(first)), MIX(pthread_setspecific(first, (void *)a));
  MIX(tss_set(second, (void *)b)), MIX(pthread_getspecific(first)), MIX(tss_get(second));
  MIX(pthread_key_delete(first)), tss_delete(second);
  return MIX(!pthread_equal(pthread_self(), thrd_current()));
}

static void add_run(void *count) { runs += (long)count; }

long case_cleanup(long a, long b) {
  pthread_cleanup_push(add_run, (void *)10);
  pthread_cleanup_push(add_run, (void *)100);
  runs++;
  pthread_cleanup_pop(a & 1);
  pthread_cleanup_pop(b & 1);
  return runs;
}

long case_c11(long a, long b) {
  static once_flag once = ONCE_FLAG_INIT;
  uint64_t sum = 0;
  mtx_t m;
  cnd_t c;
  call_once(&once, run), MIX(runs);
  MIX(mtx_init(&m, mtx_timed | (a & 1 ? mtx_recursive : 0))), MIX(cnd_init(&c));
  MIX(mtx_timedlock(&m, &past));
  MIX(cnd_timedwait(&c, &m, &past)), MIX(cnd_timedwait(&c, &m, &invalid)), MIX(cnd_signal(&c));
  MIX(mtx_trylock(&m)), MIX(mtx_unlock(&m));
  if (a & 1) MIX(mtx_unlock(&m));
  mtx_destroy(&m);
  return sum;
}
