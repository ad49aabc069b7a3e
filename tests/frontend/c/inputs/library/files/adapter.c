#include "list.h"

#include <assert.h>
#include <stdlib.h>

static struct list list;

static struct entry* enter(long value) {
  struct entry* entry = malloc(sizeof *entry);
  entry->value = value;
  return entry;
}

void push(long value) {
  list_push(&list, enter(value));
  assert(pushes > 0);
}

long pop(void) {
  struct entry* entry = list_pop(&list);
  if (!entry) return -2;
  const long value = entry->value;
  free(entry);
  return value;
}
