/* Accesses of different sizes to one place. */
#include <assert.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void low_byte(int i) { static unsigned word; word = 0x101; ((char *)&word)[i & 1] = 0; assert(word == 0); }
void some_byte(int i) { static unsigned word; word = 0x101; ((char *)&word)[i & 1] = 0; assert(word == (i & 1 ? 1 : 256)); }
void halves(int x) { static union { int64_t whole; int32_t half[2]; } u; u.whole = x; assert(u.half[0] == x && u.half[1] == -(x < 0)); }
void copied_sign(void) { static int from; static unsigned to; from = -1; memcpy(&to, &from, 4); assert(to == 4294967295); }
void unaligned(long x) { char *b = calloc(1, 16); memcpy(b + 3, &x, 8); assert(b[3] == (char)x && !b[2] && !b[11]); }
void pointer_by_bytes(void) {
  static long target, *from, *to;
  from = &target;
  for (int i = 0; i < 8; ++i) ((char *)&to)[i] = ((char *)&from)[i];
  *to = 5;
  assert(target == 5);
}
void constant_by_bytes(int i) { static int mode = 1; if (i) ((char *)&mode)[1] = 1; assert(mode == 1); }

static union { _Atomic uint32_t both; _Atomic uint16_t half[2]; } ticket;
void no_tearing(int i) {
  if (i) ticket.both += 0x10001;
  const uint32_t seen = ticket.both;
  assert(seen >> 16 == (seen & 0xffff) && ticket.half[0] >= seen >> 16);
}
static struct { uint8_t a, b; } flags;
void neighbours(int i) { if (i) { flags.a = 1; assert(flags.a == 1); } else { flags.b = *(uint16_t *)&flags; } }

struct top { uint32_t index; uint16_t tag; };
void padding_compared(void) {
  static _Atomic struct top top;
  struct top seen = top, expected;
  memset(&expected, 0xff, sizeof expected);
  expected.index = seen.index;
  expected.tag = seen.tag;
  assert(atomic_compare_exchange_strong(&top, &expected, seen));
}
void padding_kept(void) {
  static _Atomic struct top top;
  struct top seen = top, next = {1, seen.tag + 1};
  assert(atomic_compare_exchange_strong(&top, &seen, next));
}
void padding_copied(void) {
  static struct top between;
  struct top a, b;
  memset(&a, 7, sizeof a);
  memcpy(&between, &a, sizeof a);
  memcpy(&b, &between, sizeof a);
  assert(memcmp(&a, &b, sizeof a) == 0);
}
void padding_is_junk(void) { struct top *p = malloc(sizeof *p), zero; memset(&zero, 0, 8); p->index = p->tag = 0; assert(!memcmp(p, &zero, 8)); }
void first_byte_decides(void) { static short a = 0x0201, b = 0x0102; assert(memcmp(&a, &b, 2) < 0 && memcmp("\x80", "\x01", 1) > 0); }

static _Alignas(16) char bytes[32];
void misaligned(int i) { __atomic_fetch_add((int *)(bytes + (i & 6)), 1, __ATOMIC_SEQ_CST); }
void aligned(int i) { __atomic_fetch_add((int *)(bytes + (i & 12)), 1, __ATOMIC_SEQ_CST); }
void misaligned_load(void) { __atomic_load_n((long *)((char *)calloc(1, 16) + 4), __ATOMIC_SEQ_CST); }

static long row[4];
void overlap(void) { memcpy(row + 1, row, 3 * sizeof *row); }
void some_overlap(int i) { memcpy(row + 1 + (i & 1), row, 2 * sizeof *row); }
void local_overlap(void) { char text[4] = "abc"; memcpy(text, text + 1, 2); }
void no_overlap(int i) { memcpy(row + 2 + (i & 1), row + (i & 1), sizeof *row); memmove(row + 1, row, 24); }
void to_itself(int i) { static struct top all[2]; all[i & 1] = all[0]; }

void trailing_zeros(unsigned x) { __builtin_ctz(x); }
void leading_zeros(long x) { if ((int)x == 0) __builtin_clzl(x); }
void defined_counts(unsigned x) { assert(__builtin_ffs(x) == (x ? __builtin_ctz(x) + 1 : 0)); }
