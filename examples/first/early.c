/* A free list that publishes a block before it has linked it. */
#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

struct block { struct block *next; long payload; };
static _Atomic(struct block *) top;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

void give(struct block *b) {
  struct block *old = atomic_exchange(&top, b);
  b->next = old;
}

struct block *take(void) {
  pthread_mutex_lock(&mutex);
  struct block *b = top;
  while (b && !atomic_compare_exchange_strong(&top, &b, b->next)) {}
  pthread_mutex_unlock(&mutex);
  return b;
}
