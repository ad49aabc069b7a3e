/* Faults that one thread cannot show, and that an importer would lose by merging, moving or
 * dropping an access as a compiler may. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

static long flag;
void raise_flag(void) { flag = 1; }
void blink(void) { flag = 1, flag = 0; }
void expect_low(void) { assert(flag == 0); }
void read_twice(void) { assert((flag ^ flag) == 0); }
void wait_for_flag(void) {
  while (flag == 0) {
  }
  assert(0);
}

static long* block;
void init(void) { block = calloc(1, sizeof *block); }
void release(void) { free(__atomic_exchange_n(&block, NULL, __ATOMIC_SEQ_CST)); }
void read_and_ignore(void) {
  long* seen = block;
  if (seen != NULL) {
    long ignored = *seen;
    (void)ignored;
  }
}

static struct pair { long first, second; } pair;
void assign_pair(void) { pair = (struct pair){1, 1}; }
void fill_pair(void) { memset(&pair, 1, sizeof pair); }
void copy_pair(void) {
  struct pair copy = pair;
  assert(copy.first == copy.second);
}

static struct { unsigned low : 4, high : 4; } bits;
void set_high(void) { bits.high = 1; }
void set_low(void) {
  bits.low = 1;
  assert(bits.low == 1);
}

static long* lent;
void lend_a_local(void) {
  long local = 0;
  lent = &local;
  lent = NULL;
}
void borrow(void) {
  long* seen = lent;
  if (seen != NULL) *seen = 1;
}

static long one = 1;
static long* alias = &one;
void write_by_alias(void) { *alias = 0; }
void divide_and_ignore(void) {
  long ignored = 10 / one;
  (void)ignored;
}
