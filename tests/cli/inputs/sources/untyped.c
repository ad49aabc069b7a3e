/* A free list of `void *` blocks, whose link is their second word. */
#include <pthread.h>
#include <stddef.h>

struct header { long size; void *next; };
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static void *top;

void release(void *block) {
  pthread_mutex_lock(&mutex);
  ((struct header *)block)->next = top;
  top = block;
  pthread_mutex_unlock(&mutex);
}

void *obtain(void) {
  pthread_mutex_lock(&mutex);
  struct header *block = top;
  if (block != NULL) top = block->next;
  pthread_mutex_unlock(&mutex);
  return block;
}
