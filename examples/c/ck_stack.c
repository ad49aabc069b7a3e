/* Concurrency Kit's stack (Debian: libck-dev), as installed. */
#include <ck_stack.h>

static _Alignas(16) ck_stack_t stack = CK_STACK_INITIALIZER;

void push(ck_stack_entry_t *entry) { ck_stack_push_mpmc(&stack, entry); }
ck_stack_entry_t *pop(void) { return ck_stack_pop_mpmc(&stack); }
ck_stack_entry_t *pop_all(void) { return ck_stack_batch_pop_mpmc(&stack); }
