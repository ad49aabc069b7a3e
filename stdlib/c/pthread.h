/* The system's <pthread.h>, with static initialisers that put a mutex's type in its first word.
   That word is the only cell of a mutex: see frontend/c/externals/mutexes.cpp. */
#pragma clang system_header
#include_next <pthread.h>

#ifdef __PTHREAD_MUTEX_INITIALIZER
#undef __PTHREAD_MUTEX_INITIALIZER
/* Type 3, the adaptive mutex, behaves as the default one. */
#define __PTHREAD_MUTEX_INITIALIZER(type) ((type) % 3 << 12)
#endif
