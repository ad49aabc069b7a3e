/* Gives stack.c the interface that RELINCHE's client calls. */
#include "stack.c"

typedef int mystack_t;
#define init_stack(stack, threads)
#define clear_stack(stack, threads)
#define push(stack, value) push(value)
#define pop(stack) or_zero(pop())

static unsigned or_zero(long value) { return value == EMPTY ? 0 : value; }
