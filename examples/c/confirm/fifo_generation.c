/* ck_fifo_mpmc_enqueue restarts the generation of its entry's link at 0. A producer that saw the
 * link as (NULL, 0) in the entry's last life appends to it while it is outside the queue. */
#include "pause.h"

#include <ck_fifo.h>

static ck_fifo_mpmc_t fifo;
static ck_fifo_mpmc_entry_t entries[3];

static bool dequeue(void) {
  void *value;
  ck_fifo_mpmc_entry_t *garbage;
  return ck_fifo_mpmc_dequeue(&fifo, &value, &garbage);
}

static void enqueue_slowly(void) { ck_fifo_mpmc_enqueue(&fifo, &entries[1], "slow"); }
static void enqueue_old_stub(void) { ck_fifo_mpmc_enqueue(&fifo, &entries[0], "again"); }

static bool goes_wrong(bool hold) {
  struct held_thread slow, recycler;
  ck_fifo_mpmc_init(&fifo, &entries[0]);
  run_until(&slow, enqueue_slowly, hold ? 6 : 0); /* Before it appends to the stub. */
  ck_fifo_mpmc_enqueue(&fifo, &entries[2], "fast");
  dequeue();
  run_until(&recycler, enqueue_old_stub, 1); /* It has reset the link. */
  finish(&slow);
  const bool is_empty = !dequeue();
  finish(&recycler);
  return is_empty;
}

int main(void) {
  return confirm(goes_wrong, "after two enqueues have returned, the second dequeue finds nothing");
}
