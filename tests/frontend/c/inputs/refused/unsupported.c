// clang-format off
#define _GNU_SOURCE
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

long x;
int elsewhere(void);

int external(void) { return elsewhere(); }          // refuses external: 'elsewhere' is not defined
long real(long a) { return a * 1.5; }               // refuses real: floating point
long wide(long a) { return (__int128)a * a >> 64; } // refuses wide: 128-bit
long array(long n) { long a[n]; return a[0] = 1; }  // refuses array: variable-length
long pointer(long (*f)(void)) { return f(); }       // refuses pointer: may come from the client
long endless(long n) { return n ? endless(n - 1) + endless(n - 2) : 0; } // refuses endless: recursion
void sized(void *p, long n) { memset(p, 0, n); }    // refuses sized: possible values
void *some(long n) { return malloc(n); }            // refuses some: possible values
void *huge(void) { return malloc(1L << 30); }       // refuses huge: above the limit
void anything(void *p) { free(p); }                 // refuses anything: size of the client's block is unknown

struct pair { long a, b; };
long by_value(struct pair p) { return p.a; }        // refuses by_value: integers or pointers

static char big[1 << 20];
void touch(void) { big[1] = 1; }                    // refuses touch: larger than the limit

static long by_size(int size) {
  switch (size) {
  case 8: return x++;
  default: __asm__("cpuid"); return elsewhere() * 0.5;
  }
}
long unreachable_parts(void) { return by_size(sizeof x); }

#define FOUR_TIMES(outer, inner) static void outer(void) { inner(); inner(); inner(); inner(); }
static void f0(void) { ++x; }
FOUR_TIMES(f1, f0) FOUR_TIMES(f2, f1) FOUR_TIMES(f3, f2) FOUR_TIMES(f4, f3) FOUR_TIMES(f5, f4) FOUR_TIMES(f6, f5) FOUR_TIMES(f7, f6)
FOUR_TIMES(f8, f7) FOUR_TIMES(f9, f8) FOUR_TIMES(f10, f9) FOUR_TIMES(f11, f10) FOUR_TIMES(f12, f11)
void explosive(void) { f12(); }                     // refuses explosive: above the limit
