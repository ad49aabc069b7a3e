/* Gives queue.c the interface that RELINCHE's client calls. */
#include "queue.c"

#include <stdbool.h>

typedef int queue_t;
#define init_queue(queue, threads)
#define clear_queue(queue, threads)
#define enqueue(queue, value) enqueue(value)
#define dequeue(queue, result) ((*(result) = dequeue()) != (unsigned)EMPTY)
