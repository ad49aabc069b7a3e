/* A free list for one taker, with an order that is too weak. */
#include <stdatomic.h>
#include <stddef.h>

struct block { struct block *next; long payload; };
static _Atomic(struct block *) top;

void give(struct block *b) {
  b->next = top;
  while (!atomic_compare_exchange_strong_explicit(
      &top, &b->next, b, memory_order_relaxed, memory_order_relaxed)) {}
}

struct block *take(void) {
  struct block *b = top;
  while (b && !atomic_compare_exchange_strong(&top, &b, b->next)) {}
  return b;
}
