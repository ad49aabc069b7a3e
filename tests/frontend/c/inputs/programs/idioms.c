/* C as lock-free code is written. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct link {
  struct link *prev, *next;
};

struct item {
  int key;
  struct link link;
  short weight;
};

#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

long case_container_of(long a, long b) {
  static struct link ring = {&ring, &ring};
  struct item *item = malloc(sizeof *item);
  *item = (struct item){a, {&ring, ring.next}, b};
  ring.next = ring.next->prev = &item->link;
  long sum = 0;
  for (struct link *at = ring.next; at != &ring; at = at->next)
    sum = sum * 3 + container_of(at, struct item, link)->key + container_of(at, struct item, link)->weight;
  return sum;
}

long case_tagged_pointer(long a, long b) {
  static _Atomic uintptr_t word;
  struct cell { long value; } *cell = aligned_alloc(64, 64);
  cell->value = a;
  atomic_store(&word, (uintptr_t)cell | (b & 3));
  atomic_fetch_or(&word, 4);
  const uintptr_t seen = atomic_load(&word);
  struct cell *untagged = (struct cell *)(seen & ~(uintptr_t)7);
  const long result = untagged->value * 8 + (seen & 7);
  free(untagged);
  return result;
}

struct counted {
  struct link *pointer;
  unsigned long count;
};

long case_sixteen_bytes(long a, long b) {
  static _Atomic struct counted top;
  static _Alignas(16) union { struct counted parts; unsigned __int128 whole; } other;
  struct counted seen = atomic_load(&top), next;
  do next = (struct counted){NULL, seen.count + a};
  while (!atomic_compare_exchange_weak(&top, &seen, next));
  const int won = __sync_bool_compare_and_swap(&other.whole, (unsigned __int128)(a & 1) << 64,
                                               (unsigned __int128)(b & 1) << 64);
  seen = atomic_exchange(&top, next);
  return seen.count * 4 + other.parts.count * 2 + won;
}

long case_libatomic(long a, long b) {
  static struct counted loose;
  struct counted seen, next = {NULL, a}, stale = {NULL, b};
  __atomic_store(&loose, &next, __ATOMIC_SEQ_CST);
  const int won = __atomic_compare_exchange(&loose, &stale, &next, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  __atomic_exchange(&loose, &stale, &seen, __ATOMIC_SEQ_CST);
  __atomic_load(&loose, &next, __ATOMIC_SEQ_CST);
  return seen.count + 3 * next.count + won;
}

long case_two_halves(long a, long b) {
  static _Atomic struct halves { int32_t index; uint32_t tag; } head;
  struct halves seen = {a & 1, 0};
  const int won = atomic_compare_exchange_strong(&head, &seen, ((struct halves){-b, a}));
  const struct halves now = atomic_exchange(&head, ((struct halves){0, 0}));
  return (long)now.index * 5 + now.tag + seen.index + won;
}

static long twice(long x) { return 2 * x; }
static long apply(long (*function)(long), long x) { return function(x); }
static long power(long base, int exponent) { return exponent == 0 ? 1 : base * power(base, exponent - 1); }

long case_calls(long a, long b) {
  static const struct { void *(*get)(size_t); void (*put)(void *); long (*step)(long); } table = {malloc, free, twice};
  unsigned short *cell = table.get(sizeof *cell);
  *cell = b;
  const long result = table.step(a) + apply(twice, *cell) + power(a, 5);
  table.put(cell);
  return result;
}

struct large {
  long a[3];
  char c;
};

static struct large bump(struct large copy, int *out) {
  copy.a[2] += copy.c;
  if (out != NULL) *out = copy.a[2];
  return copy;
}

long case_by_value(long a, long b) {
  int out;
  struct large first = {{1, 2, a}, b};
  const struct large second = bump(bump(first, NULL), &out);
  return first.a[2] + 3 * second.a[2] + 7 * out;
}

long case_escaping_locals(long a, long b) {
  static long *published;
  long x = a, y = b, row[4] = {0};
  published = a < b ? &x : &y;
  *published += 5;
  for (long *at = row; at != row + 4; ++at) *at = x + (at - row);
  row[b & 3] ^= y;
  return row[0] + 2 * row[1] + 3 * row[2] + 4 * row[3];
}

long case_arena(long a, long b) {
  static _Alignas(8) unsigned char arena[4 * sizeof(struct item)];
  static size_t used;
  struct item *item = (struct item *)(arena + used);
  used = (used + sizeof *item) % sizeof arena;
  const long old = item->key + item->weight;
  memset(item, 0, sizeof *item);
  item->key = a;
  item->weight += b;
  return old;
}

long case_flexible_member(long a, long b) {
  struct ring { unsigned mask; void *slots[]; } *ring = calloc(1, sizeof *ring + 4 * sizeof(void *));
  ring->mask = 3;
  ring->slots[a & ring->mask] = (void *)b;
  const long result = (long)ring->slots[1];
  free(ring);
  return result;
}

long case_untyped_block(long a, long b) {
  char *block = malloc(16);
  const int half = a;
  int copy;
  memcpy(block + 8, &b, sizeof b);
  *(int *)block = half;
  memcpy(&copy, block, sizeof copy);
  const long result = copy + *(long *)(block + 8);
  free(block);
  return result;
}

long case_goto_into_loop(long a, long b) {
  static const char digits[] = "314159";
  int i = 0;
  if (a & 1) goto middle;
again:
  b += digits[i];
middle:
  b *= 3;
  if (++i < 5) goto again;
  return b;
}

long case_thread_local(long a, long b) {
  static _Thread_local struct { int calls; long last; } mine = {40, -1};
  const long last = mine.last;
  mine.last = a ^ b;
  return last + ++mine.calls;
}

long case_mutex(long a, long b) {
  static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&mutex);
  const int while_held = pthread_mutex_trylock(&mutex);
  pthread_mutex_unlock(&mutex);
  const int when_free = pthread_mutex_trylock(&mutex);
  assert(when_free == 0);
  return while_held + pthread_mutex_unlock(&mutex) + a + b;
}
