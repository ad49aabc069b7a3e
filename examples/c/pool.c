/* A pool allocator that keeps its free list inside the blocks, under a mutex. */
#include <pthread.h>
#include <stddef.h>

struct block {
  struct block *next;
  long data[2];
};

/* Not defined here, so it is memory that can change hands, and no private global. */
extern struct block arena[2];

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct block *free_list;

void pool_free(struct block *b) {
#ifdef LINK_BEFORE_LOCK
  b->next = free_list;
  pthread_mutex_lock(&mutex);
#else
  pthread_mutex_lock(&mutex);
  b->next = free_list;
#endif
  free_list = b;
  pthread_mutex_unlock(&mutex);
}

struct block *pool_alloc(void) {
  pthread_mutex_lock(&mutex);
  struct block *b = free_list;
  if (b != NULL) free_list = b->next;
  pthread_mutex_unlock(&mutex);
  return b;
}

void init(void) {
  for (size_t i = 0; i < sizeof arena / sizeof *arena; ++i) pool_free(&arena[i]);
}
