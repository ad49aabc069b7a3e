/* ck_fifo_mpmc_dequeue trusts the link of a stub that has been dequeued and enqueued again. */
#include "pause.h"

#include <ck_fifo.h>

static ck_fifo_mpmc_t fifo;
static ck_fifo_mpmc_entry_t entries[3];
static bool has_dequeued;

static bool dequeue(void) {
  void *value;
  ck_fifo_mpmc_entry_t *garbage;
  return ck_fifo_mpmc_dequeue(&fifo, &value, &garbage);
}

static void dequeue_slowly(void) { has_dequeued = dequeue(); }

static bool goes_wrong(bool hold) {
  struct held_thread consumer;
  ck_fifo_mpmc_init(&fifo, &entries[0]);
  ck_fifo_mpmc_enqueue(&fifo, &entries[1], "first");
  ck_fifo_mpmc_enqueue(&fifo, &entries[2], "second");
  run_until(&consumer, dequeue_slowly, hold ? 3 : 0); /* Before it reads the tail. */
  dequeue();
  ck_fifo_mpmc_enqueue(&fifo, &entries[0], "third");
  finish(&consumer);
  return !has_dequeued;
}

int main(void) { return confirm(goes_wrong, "a queue that was never empty is reported empty"); }
