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
