// clang-format off
#include <assert.h>
#include <handoff.h>

static long count;
static int started_by = -1;

void init(void) { started_by = handoff_tid(); }
int who(void) { assert(started_by == 0); return handoff_tid(); }
void assumed(long a) { assume(a & 1L << 40); assert(a != 0); }
void assumed_too_little(long a) { assume(a & 1L << 40); assert(a > 0); }
void chosen(void) { assert(nondet() != 1L << 50); }
void chosen_again(void) { long seen[2]; for (int i = 0; i < 2; i++) seen[i] = nondet(); assert(seen[0] == seen[1]); }
void in_range(void) { assert(__VERIFIER_nondet_uchar() < 256 && __VERIFIER_nondet_bool() < 2); }
void negative(void) { __VERIFIER_assert(__VERIFIER_nondet_int() >= 0); }
void reached(void) { if (__VERIFIER_nondet_bool()) __VERIFIER_error(); }

void section(void) { __VERIFIER_atomic_begin(); assert(++count == 1); --count; __VERIFIER_atomic_end(); }
void no_section(void) { assert(++count == 1); --count; }
void fails_in_section(void) { __VERIFIER_atomic_begin(); assert(count++ == 0); __VERIFIER_atomic_end(); }
static long held;
static void __VERIFIER_atomic_acquire(void) { __VERIFIER_assume(!held); held = 1; }
void atomic_function(void) { __VERIFIER_atomic_acquire(); no_section(); held = 0; }
