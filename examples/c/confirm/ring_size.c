/* ck_ring_size reads the consumer's index and then the producer's; both may move in between. */
#include "pause.h"

#include <ck_ring.h>

static ck_ring_t ring;
static ck_ring_buffer_t buffer[4];
static unsigned size;

static void measure(void) { size = ck_ring_size(&ring); }

static bool goes_wrong(bool hold) {
  struct held_thread observer;
  void *message = &ring;
  ck_ring_init(&ring, 4);
  run_until(&observer, measure, hold ? 2 : 0); /* Before it reads p_tail. */
  ck_ring_enqueue_spsc(&ring, buffer, message);
  ck_ring_dequeue_spsc(&ring, buffer, &message);
  ck_ring_enqueue_spsc(&ring, buffer, message);
  finish(&observer);
  return size > 1;
}

int main(void) { return confirm(goes_wrong, "a ring that never held two messages has size 2"); }
