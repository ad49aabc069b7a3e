/* liburcu's stack with wait-free pushes (Debian: liburcu-dev), as installed. */
#define _LGPL_SOURCE
#include <urcu/wfstack.h>

static struct cds_wfs_stack stack;

void init(void) { cds_wfs_init(&stack); }
int push(struct cds_wfs_node *node) { return cds_wfs_push(&stack, node); }
struct cds_wfs_node *pop(void) { return cds_wfs_pop_blocking(&stack); }
