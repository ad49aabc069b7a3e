// clang-format off
#include <assert.h>
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>

static sem_t two, none, raw;
static atomic_int inside;

void init(void) { sem_init(&two, 0, 2); sem_init(&none, 0, 0); }

static void enter(int most) { assert(++inside <= most); --inside; sem_post(&two); }
void at_most_two(void) { sem_wait(&two); enter(2); }
void at_most_one(void) { sem_wait(&two); enter(1); }
void trying(void) { if (sem_trywait(&two) == 0) enter(2); else assert(errno == EAGAIN); }

void wait_for_ever(void) { sem_wait(&none); }
void destroy_once(void) { if (inside++ == 0) sem_destroy(&none); }
void uninitialised(void) { sem_post(&raw); }
void short_block(void) { sem_t *p = malloc(sizeof *p - 8); sem_init(p, 0, 1); }
