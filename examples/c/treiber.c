/* Treiber's stack in C11. Popped nodes are never freed, unless FREE_AT_ONCE is defined. */
#include <stdatomic.h>
#include <stdlib.h>

enum { EMPTY = -2 };

struct node {
  struct node *next;
  int value;
};

static _Atomic(struct node *) top;

void push(int value) {
  struct node *n = malloc(sizeof *n);
  n->value = value;
  n->next = atomic_load(&top);
  while (!atomic_compare_exchange_weak(&top, &n->next, n)) {
  }
}

int pop(void) {
  struct node *n = atomic_load(&top);
  while (n != NULL && !atomic_compare_exchange_weak(&top, &n, n->next)) {
  }
  if (n == NULL) return EMPTY;
  int value = n->value;
#ifdef FREE_AT_ONCE
  free(n);
#endif
  return value;
}
