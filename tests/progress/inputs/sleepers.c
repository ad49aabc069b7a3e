#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static atomic_int word, other;

static long futex(atomic_int *at, int command, int value, const struct timespec *time, int bits) {
  return syscall(SYS_futex, at, command, value, time, NULL, bits);
}

void nap(void) { futex(&word, FUTEX_WAIT_PRIVATE, 0, NULL, 0); }
void await_word(void) { while (!word) futex(&word, FUTEX_WAIT_PRIVATE, 0, NULL, 0); }
void await_bits(int bits) { while (!word) futex(&word, FUTEX_WAIT_BITSET_PRIVATE, 0, NULL, bits); }
void set_word(void) { word = 1; }
long wake(int count) { return futex(&word, FUTEX_WAKE_PRIVATE, count, NULL, 0); }
void wake_bits(int bits) { futex(&word, FUTEX_WAKE_BITSET_PRIVATE, INT_MAX, NULL, bits); }
void await_shared(void) { while (!word) futex(&word, FUTEX_WAIT, 0, NULL, 0); }
void wake_shared(void) { futex(&word, FUTEX_WAKE, INT_MAX, NULL, 0); }
void wake_other(void) { futex(&other, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, 0); }

int nap_briefly(long nanoseconds) {
  struct timespec time = {0, nanoseconds};
  return futex(&word, FUTEX_WAIT_PRIVATE, 0, &time, 0) == 0 ? 0 : errno;
}
int nap_on_bits(int bits) { return futex(&word, FUTEX_WAIT_BITSET, 0, NULL, bits) == 0 ? 0 : errno; }

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int ready;

void await_ready(void) {
  pthread_mutex_lock(&mutex);
  while (!ready) pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
}
void await_signal(void) {
  pthread_mutex_lock(&mutex);
  pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
}
void poll_ready(void) {
  struct timespec time = {0, 0};
  pthread_mutex_lock(&mutex);
  while (!ready) pthread_cond_timedwait(&changed, &mutex, &time);
  pthread_mutex_unlock(&mutex);
}
void set_ready(void) {
  pthread_mutex_lock(&mutex);
  ready = 1;
  pthread_mutex_unlock(&mutex);
}
void signal_one(void) { pthread_cond_signal(&changed); }
void signal_all(void) { pthread_cond_broadcast(&changed); }

static sem_t tokens;
void init(void) { sem_init(&tokens, 0, 0); }
void give(void) { sem_post(&tokens); }
void take(void) { sem_wait(&tokens); }

static atomic_int flag;
void spin_lock(void) { while (atomic_exchange_explicit(&flag, 1, memory_order_acquire)) {} }
void strong_lock(void) { while (atomic_exchange(&flag, 1)) {} }
void weak_lock(void) {
  int seen;
  do seen = 0;
  while (!atomic_compare_exchange_weak_explicit(&flag, &seen, 1, memory_order_acquire, memory_order_relaxed));
}
void spin_unlock(void) { atomic_store_explicit(&flag, 0, memory_order_release); }
void try_once(void) {
  int seen = 0;
  atomic_compare_exchange_weak(&word, &seen, 1);
}
void until_it_fails(void) {
  int seen = 0;
  while (atomic_compare_exchange_weak(&word, &seen, 0)) {}
}
