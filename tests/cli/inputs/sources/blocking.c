/* A queue of two slots whose calls wait. */
#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static long slots[2];
static unsigned in, out;

void send(long value) {
  pthread_mutex_lock(&mutex);
  while (in - out == 2) pthread_cond_wait(&changed, &mutex);
  slots[in++ % 2] = value;
#ifndef SILENT
  pthread_cond_broadcast(&changed);
#endif
  pthread_mutex_unlock(&mutex);
}

long receive(void) {
  pthread_mutex_lock(&mutex);
  while (in == out) pthread_cond_wait(&changed, &mutex);
  const long value = slots[out++ % 2];
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&mutex);
  return value;
}
