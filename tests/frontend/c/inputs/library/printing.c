// clang-format off
#include <assert.h>
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void say(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vfprintf(stderr, format, list);
  va_end(list);
}

void prints(void) {
  assert(printf("%d\n", 1) > 0 && puts("a") >= 0 && putchar('b') == 'b' && fwrite("ab", 1, 2, stdout) == 2);
  fprintf(stderr, "%s\n", strerror(EAGAIN));
  say("%d %p\n", 1, (void *)0);
  perror("c");
  assert(fflush(stdout) == 0 && stdout != stderr);
}
void copies(void) { static long from[2] = {1, 2}; long to[2]; memcpy(to, from, sizeof to); assert(to[1] == 2); }
void reads_clock(void) { struct timespec now; clock_gettime(CLOCK_MONOTONIC, &now); assert(now.tv_nsec < 1000000000); }
void out_of_memory(void) { long *p = malloc(sizeof *p); if (!p) { perror("malloc"); exit(1); } free(p); }
void prints_freed(void) { int *p = malloc(sizeof *p); free(p); printf("%d\n", *p); }
void gives_up(void) { errx(1, "no"); }
void null_stream(void) { static FILE *log; fprintf(log, "a"); }
void null_string(void) { static char *name; fputs(name, stdout); }
void prints_nothing(void) { assert(printf("") == 0); }
void may_print_nothing(void) { assert(printf("%s", "") > 0); }
void sleeps(void) {
  struct timespec brief = {0, 1}, overlong = {0, 1000000000}, negative = {-1, 0};
  assert(nanosleep(&brief, 0) == 0 && nanosleep(&overlong, 0) == -1 && errno == EINVAL);
  assert(clock_nanosleep(CLOCK_MONOTONIC, 0, &negative, 0) == EINVAL);
}
