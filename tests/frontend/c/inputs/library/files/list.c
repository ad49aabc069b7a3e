#include "list.h"

#include <pthread.h>

long pushes;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

/* The adapter has a function of this name too. */
static void enter(void) {
#ifndef UNLOCKED
  pthread_mutex_lock(&mutex);
#endif
}

static void leave(void) {
#ifndef UNLOCKED
  pthread_mutex_unlock(&mutex);
#endif
}

void list_push(struct list* list, struct entry* entry) {
  enter();
  entry->next = list->first;
  list->first = entry;
  pushes++;
  leave();
}

struct entry* list_pop(struct list* list) {
  enter();
  struct entry* entry = list->first;
  if (entry) list->first = entry->next;
  leave();
  return entry;
}
