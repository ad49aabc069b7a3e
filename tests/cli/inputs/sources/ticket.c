/* A ticket lock. */
#include <stdatomic.h>
#ifndef LEAVE
#define LEAVE memory_order_release
#endif

static atomic_uint next, serving;

void leave(void) {
  atomic_store_explicit(&serving, atomic_load_explicit(&serving, memory_order_relaxed) + 1, LEAVE);
}

void enter(void) {
  const unsigned mine = atomic_fetch_add_explicit(&next, 1, memory_order_relaxed);
  while (atomic_load_explicit(&serving, memory_order_acquire) != mine) {}
}
