/* Memory that comes from the client, or goes to it. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void *blocks;
void give(char *block) { *(void **)block = blocks; blocks = block; }
void *take(void) { void *block = blocks; if (block) blocks = *(void **)block; return block; }

struct link { struct link *next; };
struct item { int key; short weight; struct link link; };
struct buffer { char *data; };
void link_in(void *block) { ((struct link *)block)->next = NULL; }
void mixed(void *block) { *(uint32_t *)block = 0x01020304; assert(((char *)block)[1] == 3); }
void through(struct buffer *buffer) { *(int *)buffer->data = 0; }

void second_byte(struct item *item) { item->key = 0; ((char *)&item->key)[1] = 1; assert(item->key == 256); }
void any_byte(long *word, int i) { *word = 0; ((char *)word)[i & 7] = 1; assert(*word == 1L << 8 * (i & 7)); }
void copy_bytes(struct item *item) {
  struct item copy;
  item->key = -2;
  item->weight = 3;
  for (size_t i = 0; i < sizeof copy; ++i) ((char *)&copy)[i] = ((char *)item)[i];
  assert(copy.key == -2 && copy.weight == 3);
}
void second_item(struct item *items) { items[1] = items[0]; items[1].weight = 1; }
void clear(struct item *item) { memset(item, 0, sizeof *item); }

void drop(struct item *item) { free(item); }
void drop_link(struct item *item) { free(&item->link); }
void drop_around(struct link *link) { free((struct item *)((char *)link - offsetof(struct item, link))); }

struct __attribute__((packed)) loose { struct loose *next; long value; };
void assume_aligned(struct loose *loose) { assert(((uintptr_t)loose & 1) == 0); }
void tag(struct link *link) { ((struct link *)(((uintptr_t)link << 16 | 1) >> 16))->next = NULL; }

static struct link *marked;
void mark(struct link *link) { link->next = (struct link *)((uintptr_t)marked | 1); marked = link; }
void unmark(void) { if (marked) marked = (struct link *)((uintptr_t)marked->next - 1); }

struct counter { long count; };
struct counter *create(void) { struct counter *counter = malloc(sizeof *counter); counter->count = 1; return counter; }
long look(struct counter *counter) { return counter->count; }
void destroy(struct counter *counter) { free(counter); }

static int limit = 1;
int *setting(void) { return &limit; }
int get_limit(void) { return limit; }

struct header { int length; long id; };
void past_header(struct header *header) { ((int *)(header + 1))[1] = 7; }
void in_padding(struct header *header) { ((char *)header)[5] = 1; }
struct header *with_payload(int frees) {
  struct header *header = malloc(2 * sizeof *header);
  int *payload = (int *)(header + 1);
  if (frees) free(header);
  payload[1] = 7;
  assert(payload[1] == 7);
  return header;
}

struct slots { int *wide; unsigned *other; };
void by_halves(struct slots *slots) {
  static int mode;
  int *copy;
  slots->wide = &mode;
  for (int i = 0; i < 2; ++i) ((uint32_t *)&copy)[i] = ((uint32_t *)slots)[i];
  *copy = 1;
  assert(mode == 0);
}
void by_index(struct slots *slots, int i) {
  static unsigned mode;
  slots->other = &mode;
  unsigned *found = ((void **)slots)[i & 1];
  if (i & 1) *found = 1;
  assert(mode == 0);
}
void misaligned(struct slots *slots) {
  static _Alignas(8) char raw[16];
  slots->wide = (int *)(raw + 1);
  __sync_fetch_and_add(slots->wide, 1);
}
