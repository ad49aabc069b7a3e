/* ck_stack_batch_pop_mpmc leaves the generation alone, so a paused pop installs a stale link. */
#include "pause.h"

#include <ck_stack.h>

static _Alignas(16) ck_stack_t stack;
static ck_stack_entry_t lower, upper;

static void pop(void) { ck_stack_pop_mpmc(&stack); }

static bool goes_wrong(bool hold) {
  struct held_thread popper;
  ck_stack_init(&stack);
  ck_stack_push_mpmc(&stack, &lower);
  ck_stack_push_mpmc(&stack, &upper);
  run_until(&popper, pop, hold ? 3 : 0); /* Before its compare-and-swap. */
  ck_stack_batch_pop_mpmc(&stack);
  ck_stack_push_mpmc(&stack, &upper);
  finish(&popper);
  return ck_stack_pop_mpmc(&stack) == &lower;
}

int main(void) { return confirm(goes_wrong, "an entry that was pushed once is popped twice"); }
