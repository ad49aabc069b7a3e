/* One small object for each macro, with results in C's styles. */
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#if defined COUNTER
static atomic_long count = 10;
long look(void) { return count; }
long bump(void) { return ++count; }
#elif defined REGISTER
static atomic_long word = 7;
void set(long value) { word = value; }
long get(void) { return word; }
_Bool swap_if(long from, long to) { return atomic_compare_exchange_strong(&word, &from, to); }
#elif defined SEMAPHORE
static sem_t permits;
void init(void) { sem_init(&permits, 0, 2); }
void down(void) { sem_wait(&permits); }
int try_down(void) { return sem_trywait(&permits); }
void up(void) { sem_post(&permits); }
#elif defined RW_LOCK
static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
void a(void) { pthread_rwlock_rdlock(&lock); }
void b(void) { pthread_rwlock_unlock(&lock); }
void c(void) { pthread_rwlock_wrlock(&lock); }
void d(void) { pthread_rwlock_unlock(&lock); }
#elif defined SET
static atomic_bool present[2];
int a(_Bool key) { return present[key]; }
int b(_Bool key) { return atomic_exchange(&present[key], 0) ? 0 : -2; }
int c(_Bool key) { return atomic_exchange(&present[key], 1) ? -1 : 0; }
#elif defined MAP
static atomic_long values[2] = {-1, -1};
void store(_Bool key, unsigned value) { values[key] = value; }
long find(_Bool key) { return values[key]; }
#endif
