/* One slot for a message. The library never touches a message, so only its hand-over can race. */
#include <stdatomic.h>
#include <stddef.h>
#ifndef PUT
#define PUT memory_order_release
#endif

struct message { long body; };
static _Atomic(struct message *) slot;

int put(struct message *m) {
  struct message *none = NULL;
  return atomic_compare_exchange_strong_explicit(&slot, &none, m, PUT, memory_order_relaxed);
}

struct message *take(void) { return atomic_exchange(&slot, NULL); }
