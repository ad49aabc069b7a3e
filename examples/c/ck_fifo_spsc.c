/* Concurrency Kit's queue for one producer and one consumer (Debian: libck-dev), as installed. */
#include <ck_fifo.h>

extern ck_fifo_spsc_entry_t stub;
static ck_fifo_spsc_t fifo;

void init(void) { ck_fifo_spsc_init(&fifo, &stub); }
void enqueue(ck_fifo_spsc_entry_t *entry, void *value) { ck_fifo_spsc_enqueue(&fifo, entry, value); }
ck_fifo_spsc_entry_t *recycle(void) { return ck_fifo_spsc_recycle(&fifo); }

void *dequeue(void) {
  void *value;
  return ck_fifo_spsc_dequeue(&fifo, &value) ? value : NULL;
}
