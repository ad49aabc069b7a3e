/* liburcu's lock-free stack (Debian: liburcu-dev), as installed, without its mutex. */
#define _LGPL_SOURCE
#include <urcu/lfstack.h>

static struct __cds_lfs_stack stack;

void init(void) { __cds_lfs_init(&stack); }
void push(struct cds_lfs_node *node) { cds_lfs_push(&stack, node); }
struct cds_lfs_node *pop(void) { return __cds_lfs_pop(&stack); }
