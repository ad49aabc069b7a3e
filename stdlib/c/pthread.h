/* The system's <pthread.h>, with the macros replaced that depend on glibc's insides. */
#pragma clang system_header
#include_next <pthread.h>

/* A mutex's first word is its only cell, so its type goes there: see
   frontend/c/externals/mutexes.cpp. */
#ifdef __PTHREAD_MUTEX_INITIALIZER
#undef __PTHREAD_MUTEX_INITIALIZER
/* Type 3, the adaptive mutex, behaves as the default one. */
#define __PTHREAD_MUTEX_INITIALIZER(type) ((type) % 3 << 12)
#endif

/* No thread is cancelled or exits, so only the pop can run a handler. */
#undef pthread_cleanup_push
#undef pthread_cleanup_pop
#define pthread_cleanup_push(routine, argument)                                                    \
  do {                                                                                             \
    void (*const __handoff_routine)(void*) = (routine);                                            \
    void* const __handoff_argument = (argument);                                                   \
    do {
#define pthread_cleanup_pop(execute)                                                               \
  ;                                                                                                \
  }                                                                                                \
  while (0)                                                                                        \
    ;                                                                                              \
  if (execute) __handoff_routine(__handoff_argument);                                              \
  }                                                                                                \
  while (0)
