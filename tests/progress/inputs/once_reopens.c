/* After musl 0d0c2f40. Run-once with a swap: a latecomer turns DONE into BUSY for a moment and puts
   it back without a wake. Whoever went to sleep in that moment stays asleep. */
#include "futex.inc"
enum { FRESH, BUSY, DONE };
static atomic_int state;
static int runs;

int once(void) {
  while (state != DONE) {
#ifdef FAULTY
    int was = atomic_exchange(&state, BUSY);
    if (was == DONE) state = DONE;
#else
    int was = FRESH;
    atomic_compare_exchange_strong(&state, &was, BUSY);
#endif
    if (was == DONE) break;
    if (was == BUSY) { sleep_if(&state, BUSY); continue; }
    runs++;
    state = DONE;
    wake_all(&state);
    break;
  }
  return runs;
}
