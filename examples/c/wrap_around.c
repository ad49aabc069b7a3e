/* A ring of three slots. Three does not divide 2^32, so its positions jump when they wrap around. */
#include <pthread.h>
#include <stdbool.h>
#ifndef START
#define START 0
#endif

enum { SIZE = 3 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static long slots[SIZE];
static unsigned next_in = START, next_out = START;

bool enqueue(long value) {
  pthread_mutex_lock(&mutex);
  const bool has_room = next_in - next_out < SIZE;
  if (has_room) slots[next_in++ % SIZE] = value;
  pthread_mutex_unlock(&mutex);
  return has_room;
}

long dequeue(void) {
  pthread_mutex_lock(&mutex);
  const long value = next_in == next_out ? 0 : slots[next_out++ % SIZE];
  pthread_mutex_unlock(&mutex);
  return value;
}
