/* A semaphore on a futex. */
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

static atomic_int count;

void post(void) {
  int old = atomic_fetch_add_explicit(&count, 1, memory_order_release);
#ifdef LAZY
  if (old > 0) return; /* Wrong: the thread that was woken for `old` may not have run yet. */
#endif
  syscall(SYS_futex, &count, FUTEX_WAKE_PRIVATE, 1);
}

void take(void) {
  int seen = atomic_load_explicit(&count, memory_order_relaxed);
  for (;;) {
    if (seen == 0) {
      syscall(SYS_futex, &count, FUTEX_WAIT_PRIVATE, 0, NULL);
      seen = atomic_load_explicit(&count, memory_order_relaxed);
    } else if (atomic_compare_exchange_weak_explicit(&count, &seen, seen - 1, memory_order_acquire,
                                                     memory_order_relaxed)) {
      return;
    }
  }
}
