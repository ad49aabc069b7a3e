/* A free list without a lock. */
#include <stdatomic.h>
#include <stddef.h>

struct block { struct block *next; long payload; };
static _Atomic(struct block *) top;

void give(struct block *b) {
  b->next = top;
  while (!atomic_compare_exchange_strong(&top, &b->next, b)) {}
}

struct block *take(void) {
  struct block *b = top;
  while (b && !atomic_compare_exchange_strong(&top, &b, b->next)) {}
  return b;
}
