/* Where C keeps its pointers. */
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

struct node { struct node *next; };
static void *never_read, *buffer;
static int done;
static uintptr_t tagged;
static _Thread_local int *mine;
static pthread_key_t key;

void init(void) { pthread_key_create(&key, NULL); }

void untouched(void) { (void)!malloc(16); }
void write_only(void) { if (!done++) never_read = malloc(16); }
void per_thread(void) { if (!mine) mine = malloc(sizeof *mine); }
void by_key(void) { if (!pthread_getspecific(key)) pthread_setspecific(key, malloc(4)); }
void with_tag(void) { if (!tagged) tagged = (uintptr_t)malloc(16) | 1; }
void regrown(void) { buffer = realloc(buffer, 16); }
void on_stack(void) {
  int *blocks[2] = {0};
  blocks[done++ & 1] = malloc(4);
  free(blocks[0]);
}
void outer_only(void) {
  struct node *outer = malloc(sizeof *outer);
  outer->next = malloc(sizeof *outer);
  free(outer);
}
