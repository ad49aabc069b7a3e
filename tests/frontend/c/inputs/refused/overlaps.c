// clang-format off
#include <stdint.h>
#include <string.h>

static uint64_t word;
void narrow(void) { *(uint32_t *)&word = 1; }       // refuses narrow: covers part of a scalar
void inside(void) { ((char *)&word)[3] = 1; }       // refuses inside: covers part of a scalar
void partly(void) { memset(&word, 0, 4); }          // refuses partly: part of a scalar

static union { uint64_t whole; uint32_t half[2]; } both;
uint64_t read_whole(void) { return both.whole++; }
void write_half(int i) { both.half[i] = 1; }        // refuses write_half: overlaps one of 8

static union { long number; void *pointer; } same;
void *same_size(void) { same.number = 3; return same.pointer; }

static char bytes[16];
void as_long(void) { *(long *)(bytes + 8) = 1; }
void beside(void) { bytes[7] = 1; }
void as_byte(void) { bytes[9] = 1; }                // refuses as_byte: overlaps one of 8

long both_sizes(void *p) {
  *(int *)p = 1;
  return *(long *)p;                                // refuses both_sizes: overlaps one of 4
}

struct ints { int a, b; };
struct link { struct link *next; };
static struct link *list;
void recycle(struct ints *p) { list = (struct link *)p; } // refuses recycle: other scalars

static void *hidden;
static long secret;
int reveal(void) { return *(short *)hidden; }
void hide(void) { hidden = &secret; }               // refuses hide: accessed with another size

static void *blocks, *others[2];
void thread_through(void *block) { *(void **)block = blocks; blocks = block; }
void *unthread(void) { return blocks = *(void **)blocks; }
void unrelated(struct ints *p, int i) { others[i] = p; }
void either_field(struct ints *p, int i) { *(i ? &p->a : &p->b) = 1; }
void either_global(int i) { static long a, b; *(i ? &a : &b) = 1; }
