// clang-format off
#include <assert.h>
#include <stdint.h>

static int word, inside, count, done;

static void critical(void) { assert(++inside == 1); --inside; }
static void unlock(void) { __asm__ volatile("movl $0, %0" : "=m"(word) : : "memory"); }

void exchange_lock(void) {
  int value = 1;
  __asm__ volatile("1: xchg %[word], %[value]; test %[value], %[value]; jz 3f\n"
                   "2: pause; cmpl $0, %[word]; jnz 2b; jmp 1b\n"
                   "3:" : [word] "+m"(word), [value] "+q"(value) : : "memory", "cc");
  critical();
  unlock();
}
#define BIT_LOCK(PREFIX) __asm__ volatile("1:" PREFIX " btsl $0, %0; jc 1b" : "+m"(word) : : "memory", "cc")
void bit_lock(void) { BIT_LOCK("lock"); critical(); unlock(); }
void bit_lock_without_prefix(void) { BIT_LOCK(""); critical(); unlock(); }

#define TRY(PREFIX)                                                                                \
  int old = 0; _Bool won;                                                                          \
  __asm__ volatile(PREFIX "cmpxchgl %3, %0" : "+m"(word), "+a"(old), "=@ccz"(won) : "r"(1) : "memory"); \
  if (won) { critical(); unlock(); }
void swap_lock(void) { TRY("lock; ") }
void swap_lock_without_prefix(void) { TRY("") }

#define COUNT(PREFIX)                                                                              \
  __asm__ volatile(PREFIX "incl %0" : "+m"(count) : : "cc");                                       \
  int finished = __sync_add_and_fetch(&done, 1);                                                   \
  assert(count >= finished);
void counts(void) { COUNT("lock ") }
void counts_without_prefix(void) { COUNT("") }

void barrier(long a) { long b = a; __asm__ volatile("" : "+r"(b) : : "memory"); assert(a == b); }
void unwritten_output(void) { long b = 0; __asm__ volatile("" : "=r"(b)); assert(b == 0); }
void upper_half(int a) { uint64_t b; __asm__("movq %q1, %0" : "=r"(b) : "r"(a)); assert(b >> 32 == 0 || a < 0); }
void undefined_flag(long a) { _Bool s; __asm__("xorl %%eax, %%eax; btq $0, %1" : "=@ccs"(s) : "r"(a) : "eax"); assert(!s); }
void time_stamp(void) { uint32_t low, high; __asm__ volatile("rdtsc" : "=a"(low), "=d"(high)); assert(low != 7); }
void through_null(void) { __asm__ volatile("lock incl (%0)" : : "r"((int *)0) : "memory", "cc"); }
void upper_half_of_constant(void) { long r; __asm__("movq %q1, %0" : "=r"(r) : "r"(-1)); assert(r == -1); }
void immediate_bit_wraps(void) {
  static int words[2];
  __asm__("btsl %1, %0" : "+m"(words[0]) : "ir"(33) : "memory");
  assert(words[0] == 2 && words[1] == 0);
}
