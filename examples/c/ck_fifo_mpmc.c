/* Concurrency Kit's queue for many producers and consumers (Debian: libck-dev), as installed. */
#include <ck_fifo.h>

/* An entry, and beside it the value that goes in or comes out with it. */
struct slot {
  ck_fifo_mpmc_entry_t entry;
  void *payload;
};

extern struct slot pool[3];
static ck_fifo_mpmc_t fifo;

void init(void) { ck_fifo_mpmc_init(&fifo, &pool[0].entry); }
void enqueue(struct slot *s) { ck_fifo_mpmc_enqueue(&fifo, &s->entry, s->payload); }

struct slot *dequeue(void) {
  void *value;
  ck_fifo_mpmc_entry_t *garbage;
  if (!ck_fifo_mpmc_dequeue(&fifo, &value, &garbage)) return NULL;
  struct slot *s = (struct slot *)garbage;
  s->payload = value;
  return s;
}
