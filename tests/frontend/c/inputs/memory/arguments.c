/* Pointers from the client that turn out to be the library's own, and payloads after a header. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

struct queue { size_t capacity; };
static struct queue the_queue;
static long *block;
void init(void) { the_queue.capacity = 4; block = calloc(1, sizeof *block); }
struct queue *get_queue(void) { return &the_queue; }
void use_capacity(void) { free(malloc(the_queue.capacity * 8)); }

void equal(long *p) { static long t[2]; if (p == &t[1]) *p = 5; assert(t[1] == 0); }
void other_element(long *p) { static long t[2]; if (p == &t[1]) *p = 5; assert(t[0] == 0); }
void on_heap(long *p) { if (p != block) return; *p = 5; assert(*block == 0); }
void displaced(long *p) { static long t[2]; if (p + 1 == &t[1]) *p = 5; assert(t[0] == 0); }
void ordered(long *p) { static long t[2]; if (p >= t && p < t + 2) *p = 5; assert(t[1] == 0); }
void subtracted(long *p) { static long t[2]; if ((uintptr_t)p - (uintptr_t)t == 8) *p = 5; assert(t[1] == 0); }
void swapped(long *p) { static long mode, *to = &mode; if (__sync_bool_compare_and_swap(&to, p, 0)) *p = 5; assert(mode == 0); }

struct header { uint32_t length; uint8_t tag; };
static struct header *make(void) { struct header *h = malloc(16); h->length = 8; h->tag = 1; return h; }
struct header *number_payload(long v) { struct header *h = make(); *(long *)(h + 1) = v; assert(*(long *)(h + 1) == v); return h; }
struct header *pointer_payload(void) { struct header *h = make(); *(void **)(h + 1) = h; (*(struct header **)(h + 1))->length = 1; return h; }
