/* A bounded queue of the caller's nodes. Zero means success, and the node leaves by a parameter. */
#include <pthread.h>
#include <stddef.h>

struct job { struct job *next; long id; };
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct job *first, *last;
static int length;

int submit(struct job *job) {
  pthread_mutex_lock(&mutex);
  const int status = length == 2 ? -1 : 0;
  if (status == 0) {
    job->next = NULL;
    if (length++ == 0) first = job; else last->next = job;
    last = job;
  }
  pthread_mutex_unlock(&mutex);
  return status;
}

int fetch(struct job **out) {
  pthread_mutex_lock(&mutex);
  const int status = length == 0 ? -1 : 0;
  if (status == 0) {
    *out = first;
    first = first->next;
    length--;
  }
  pthread_mutex_unlock(&mutex);
  return status;
}

struct job *peek(void) {
  pthread_mutex_lock(&mutex);
  struct job *job = first;
  pthread_mutex_unlock(&mutex);
  return job;
}
