/* Concurrency Kit's ring for one producer and one consumer (Debian: libck-dev), as installed. */
#include <ck_ring.h>

enum { SLOTS = 4 };

struct message {
  long sender;
  long body;
};

static ck_ring_t ring;
static ck_ring_buffer_t buffer[SLOTS];

void init(void) { ck_ring_init(&ring, SLOTS); }
bool enqueue(struct message *m) { return ck_ring_enqueue_spsc(&ring, buffer, m); }
unsigned count(void) { return ck_ring_size(&ring); }

struct message *dequeue(void) {
  struct message *m;
  return ck_ring_dequeue_spsc(&ring, buffer, &m) ? m : NULL;
}
