/* What `init` sets, calls through pointers, tail calls, and sizes with few values. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

int unknown(void);

struct ring { size_t capacity, element; int mode; char *slots; void (*release)(void *); };
static struct ring fixed, *on_heap;
static int changed, count;
static long (*handlers[3])(long);

static long twice(long x) { return 2 * x; }
static long negated(long x) { return -x; }
static void add_handler(long (*handler)(long)) { handlers[count++] = handler; }
static void set_up(struct ring *r, size_t capacity, size_t element) {
  *r = (struct ring){capacity, element, 2, NULL, free};
  r->slots = calloc(r->capacity, r->element);
}

void init(void) {
  set_up(&fixed, 2, sizeof(long));
  set_up(on_heap = malloc(sizeof *on_heap), 3, sizeof(int));
  add_handler(twice);
  add_handler(negated);
  changed = 1;
}

static void put(struct ring *r, size_t at, const void *from) { memcpy(r->slots + at * r->element, from, r->element); }
void last_slot(long v) { put(&fixed, fixed.capacity - 1, &v); assert(((long *)fixed.slots)[1] == v); }
void past_last_slot(int v) { put(on_heap, on_heap->capacity, &v); }
void any_slot(unsigned at, int v) { put(on_heap, at % on_heap->capacity, &v); }
void by_mode(void) { if (fixed.mode != 2 || on_heap->mode != 2) unknown(); }
void callback(void) { on_heap->release(malloc(on_heap->element)); }
void callback_twice(void) { void *p = malloc(1); fixed.release(p); fixed.release(p); }
void not_constant(int i) { assert(changed == 1); if (i) changed = 2; }
void by_pointer(void) { static int *const to = &count; int *volatile p = to; assert(count == 2); *p = 3; }

void from_table(unsigned i, int x) { assert(handlers[i % 2](x) == (i % 2 ? -(long)x : 2L * x)); }
void empty_entry(unsigned i) { handlers[i % 3](1); }
void replaced(int i) { static long (*step)(long) = twice; assert(step(1) == 2); if (i) step = negated; }

struct job { long (*run)(long); struct job *next; };
void in_node(int i) {
  struct job *job = malloc(sizeof *job);
  job->run = i ? twice : negated;
  assert(job->run(3) == (i ? 6 : -3));
  free(job);
}

static struct job *last(struct job *job) { return job->next ? last(job->next) : job; }
void append(void) {
  static struct job head;
  struct job *job = calloc(1, sizeof *job);
  last(&head)->next = job;
  assert(last(&head) == job);
}
static void retry(int *counter) {
  const int seen = __atomic_load_n(counter, __ATOMIC_SEQ_CST);
  if (!__sync_bool_compare_and_swap(counter, seen, seen + 1)) retry(counter);
}
void increment(void) { static int counter; retry(&counter); assert(counter > 0); }
static int is_odd(unsigned n);
static int is_even(unsigned n) { if (n == 0) return 1; return is_odd(n - 1); }
static int is_odd(unsigned n) { if (n == 0) return 0; return is_even(n - 1); }
void mutual(unsigned n) { assert(is_even(n) == !(n & 1)); }
static long swapped(long a, long b, unsigned n) { return n == 0 ? a : swapped(b, a, n - 1); }
void swaps(unsigned n) { assert(swapped(1, 2, n) == 1 + (n & 1)); }
void third_swap(unsigned n) { assert(n < 3 || swapped(1, 2, n) == 1); }

void few_sizes(unsigned n) { if (n > 4) return; long *p = malloc(n * 8); for (unsigned i = 0; i < n; ++i) p[i] = 0; free(p); }
void one_too_many(unsigned n) { if (n > 4) return; long *p = malloc(n * 8); if (n == 3) p[n] = 0; }
void any_length(size_t n) { static char text[6]; memset(text, 1, n); }
void checked_length(size_t n) { static char from[6] = "abcde", to[6]; if (n > 0 && n <= 6) { memcpy(to, from, n); assert(to[n - 1] == from[n - 1]); } }
void stored_length(int i) {
  struct { size_t length; char text[4]; } *message = malloc(sizeof *message);
  char copy[4] = {0};
  message->length = i ? 2 : 3;
  memset(message->text, 'x', message->length);
  memcpy(copy, message->text, message->length);
  assert(copy[2] == (i ? 0 : 'x'));
}
void signed_size(long n) { if (n > 0 && n < 4) free(malloc(n)); }

/* Stores that must not be missed, however the address gets there. */
void relative(void) { static long base, mode = 1, distance; distance = (long)&mode - (long)&base; *(long *)((long)&base + distance) = 2; assert(mode == 1); }
void mangled(long key) { static long mode = 1, kept; kept = (long)&mode ^ key; *(long *)(kept ^ key) = 2; assert(mode == 1); }
void in_halves(void) { static long mode = 1; static unsigned low, high; low = (long)&mode; high = (long)&mode >> 32; *(long *)((long)high << 32 | low) = 2; assert(mode == 1); }
void compressed(void) { static long modes[2] = {1, 1}, kept; kept = (long)modes >> 3; *(long *)((kept + 1) << 3) = 2; assert(modes[1] == 1); }
void rounded(void) { static _Alignas(16) long modes[4] = {1, 1, 1, 1}; *(long *)((long)&modes[3] & -16) = 2; assert(modes[2] == 1); }
void in_long_copy(void) { static long mode = 1, *from[40] = {[33] = &mode}, *to[40]; memcpy(to, from, sizeof to); *to[33] = 2; assert(mode == 1); }
void wrapped_counter(void) { static unsigned char turn = 254; ++turn; assert(turn != 0); }
void narrowed_low_half(long x) { if ((int)x == 3) assert(x == 3); }
void changed_after_test(int x) { if (x++ == 3) assert(x == 3); }
void unsigned_order(int x) { if ((unsigned)x > 5) assert(x > 5); }
void variable_mask(int big) { static _Alignas(32) long modes[4]; *(long *)((long)&modes[3] & (big ? -32 : -16)) = 1; assert(modes[0] == 0); }
void buddy(void) { static _Alignas(16) long modes[2]; *(long *)((unsigned long)modes << 16 >> 16 ^ 8) = 1; assert(modes[1] == 0); }
void low_byte_set(void) { static union { long *to; char bytes[8]; } u; static _Alignas(32) long modes[4]; u.to = modes; u.bytes[0] |= 16; *u.to = 1; assert(modes[2] == 0); }
void halves_added(void) { static long mode; const unsigned high = (long)&mode >> 32, low = (long)&mode; *(long *)(high * 0x100000000 + low) = 1; assert(mode == 0); }
void between_structs(int i) { static struct pair { long a, b; } pairs[2]; if (i >= 0 && i <= 2) ((struct pair *)((char *)pairs + 8 * i))->a = 1; assert(pairs[0].b == 0); }
void remainder_of_address(void) { const unsigned long a = (long)malloc(16); assert(a - (a >> 4 << 4) != 0); }
