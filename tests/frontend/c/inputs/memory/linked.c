/* Globals whose addresses reach a client that is linked with the library. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

static long by_parameter;
void get_by_parameter(long **out) { *out = &by_parameter; }
void test_parameter(void) { assert(by_parameter == 0); }

struct node { struct node *next; long value; };
static struct node sentinel;
void link_node(struct node *node) { node->next = &sentinel; }
void test_sentinel(void) { assert(sentinel.value == 0); }

static long pair[2];
long *get_pair(void) { return pair; }
void set(long *to) { *to = 5; }
void test_pair(void) { assert(pair[1] == 0); }

static long by_number;
uintptr_t get_number(void) { return (uintptr_t)&by_number; }
void test_number(void) { assert(by_number == 0); }

struct settings { long mode; };
struct handle { struct settings *settings, *spare; };
static struct handle the_handle;
static long kept;
void init(void) { the_handle.settings = calloc(1, sizeof(struct settings)); kept = 4; }
struct handle *get_handle(void) { return &the_handle; }
void test_settings(void) { assert(the_handle.settings->mode == 0); }
struct settings *make_spare(void) { return malloc(sizeof(struct settings)); }
void free_spare(void) { free(the_handle.spare); free(malloc(kept)); }

struct entry { long *counter; };
static long counter;
static const struct entry table = {&counter};
const struct entry *get_table(void) { return &table; }
void test_counter(void) { assert(counter == 0); }
