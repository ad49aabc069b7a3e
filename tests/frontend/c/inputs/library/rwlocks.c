// clang-format off
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER;
static long a, b;
static atomic_int readers;

void reader(void) { pthread_rwlock_rdlock(&l); assert(a == b); pthread_rwlock_unlock(&l); }
void writer(void) { pthread_rwlock_wrlock(&l); a++; b++; assert(a == b); pthread_rwlock_unlock(&l); }
void try_reader(void) { if (!pthread_rwlock_tryrdlock(&l)) { assert(a == b); pthread_rwlock_unlock(&l); } }
void try_writer(void) { if (!pthread_rwlock_trywrlock(&l)) { a++; b++; pthread_rwlock_unlock(&l); } }
void nested_reader(void) { pthread_rwlock_rdlock(&l); reader(); assert(a == b); pthread_rwlock_unlock(&l); }
void lone_reader(void) { pthread_rwlock_rdlock(&l); assert(readers++ == 0); readers--; pthread_rwlock_unlock(&l); }

void upgrade(void) { pthread_rwlock_rdlock(&l); pthread_rwlock_wrlock(&l); }
void downgrade(void) { pthread_rwlock_wrlock(&l); pthread_rwlock_rdlock(&l); }
void write_twice(void) { pthread_rwlock_wrlock(&l); pthread_rwlock_wrlock(&l); }
void hold(void) { pthread_rwlock_rdlock(&l); readers = 1; }
void unlock_for_another(void) { if (atomic_exchange(&readers, 0)) pthread_rwlock_unlock(&l); }
void destroy_locked(void) { pthread_rwlock_rdlock(&l); pthread_rwlock_destroy(&l); }
void lock_destroyed(void) { pthread_rwlock_destroy(&l); pthread_rwlock_rdlock(&l); }
void uninitialised(void) { pthread_rwlock_t *p = malloc(sizeof *p); pthread_rwlock_wrlock(p); }
void short_block(void) { pthread_rwlock_t *p = malloc(sizeof *p - 8); pthread_rwlock_init(p, 0); }
