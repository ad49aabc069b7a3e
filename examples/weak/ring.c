/* A ring for one producer and one consumer. Each keeps its own position in a plain variable. */
#include <stdatomic.h>

enum { SIZE = 2 };

static long slots[SIZE];
static unsigned next_in, next_out;
static atomic_uint filled, emptied;

_Bool enqueue(long v) {
  if (next_in - atomic_load_explicit(&emptied, memory_order_acquire) == SIZE) return 0;
  slots[next_in++ % SIZE] = v;
  atomic_store_explicit(&filled, next_in, memory_order_release);
  return 1;
}

long dequeue(void) {
  if (next_out == atomic_load_explicit(&filled, memory_order_acquire)) return 0;
  long v = slots[next_out++ % SIZE];
  atomic_store_explicit(&emptied, next_out, memory_order_release);
  return v;
}
