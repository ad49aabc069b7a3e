// clang-format off
#include <handoff.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

long x;
int first(void), second(void), third(void);
extern _Thread_local int per_thread;

int all_at_once(void) {
  if (first())                                      // refuses all_at_once: 'first' is not defined
    x = second();                                   // refuses all_at_once: 'second' is not defined
  x *= 1.5;                                         // refuses all_at_once: floating point
  x += per_thread;                                  // refuses all_at_once: 'per_thread' is not defined
  return third();                                   // refuses all_at_once: 'third' is not defined
}

static void *work(void *argument) { return argument; }
void spawn(void) { pthread_t t; pthread_create(&t, 0, work, 0); }   // refuses spawn: the check supplies the threads
void count(void) { int n; printf("100%% %d%n", 1, &n); }            // refuses count: %n
void no_count(void) { printf("100%%n %dn", 1); }
void call_kernel(void) { syscall(202, &x); }        // refuses call_kernel: SYS_gettid

static long sum(int n, ...) {
  va_list list;
  va_start(list, n);                                // refuses variadic: va_arg is not supported
  return va_arg(list, long);
}
long variadic(void) { return sum(1, 2L); }

void left_open(int a) {
  __VERIFIER_atomic_begin();                        // refuses left_open: do not pair up
  if (a) return;
  __VERIFIER_atomic_end();
}
void never_opened(void) { __VERIFIER_atomic_end(); }                // refuses never_opened: do not pair up
void count_later(void) { int n; const char *format = "%n"; printf(format, &n); }  // refuses count_later: %n
