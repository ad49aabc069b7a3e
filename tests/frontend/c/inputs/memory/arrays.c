/* Accesses that leave an array, and their neighbours that do not. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct record { long key; char name[8]; long count; };
static struct record shared;
static struct { char name[8]; long count; } first;
static void put(char *text, int i) { text[i] = 1; }
static int clamp(int i, int most) { return i < 0 || i > most ? 0 : i; }

void next_field(int i) { first.name[clamp(i, 8)] = 0; }
void last_element(int i) { first.name[clamp(i, 7)] = 0; }
void constant_index(void) { first.name[8] = 0; }
void previous_field(int i) { if (i == -1) shared.name[i] = 0; }
void in_helper(int i) { put(shared.name, clamp(i, 8)); }
void in_helper_right(int i) { put(shared.name, clamp(i, 7)); }
void in_helper_first(int i) { put(first.name, clamp(i, 8)); }
void in_helper_on_heap(int i) { struct record *r = malloc(sizeof *r); put(r->name, clamp(i, 8)); }
void in_helper_on_stack(void) { struct record r; put(r.name, 8); }
void walk_too_far(void) { for (char *at = shared.name; at <= shared.name + 8; ++at) *at = 0; }
void walk(void) { for (char *at = shared.name; at < &shared.name[8]; ++at) *at = 0; }
void long_copy(void) { memcpy(shared.name, "ninebytes", 9); }
void long_fill(int n) { memset(shared.name, 0, clamp(n, 9)); }
void fill(int n) { memset(shared.name, 0, clamp(n, 8)); }
void fill_whole(void) { memset(&first, 0, sizeof first); memset(&shared, 0, sizeof shared); }
void bytes_of_whole(void) { for (size_t i = 0; i < sizeof first; ++i) ((char *)&first)[i] = 0; }
void wide_at_end(void) { *(int *)(shared.name + 6) = 0; }

static struct record *around(char *name) { return (struct record *)(name - offsetof(struct record, name)); }
void container(void) { struct record r; around(r.name)->count = around(shared.name)->key; }

static int grid[2][3];
void next_row(int i) { grid[0][clamp(i, 3)] = 1; }
void flattened(int i) { int *all = &grid[0][0]; all[clamp(i, 5)] = 1; }

struct pairs { struct { int a, b; } items[2]; long after; };
void next_struct(int i) { struct pairs p, *q = &p; __typeof__(p.items[0]) *at = q->items; at[clamp(i, 2)].b = 1; }

struct open { long size; short items[]; };
struct hack { long size; short items[1]; };
static void *room(void) { return malloc(sizeof(long) + 4 * sizeof(short)); }
void flexible(int i) { ((struct open *)room())->items[clamp(i, 3)] = 1; }
void flexible_past(int i) { ((struct open *)room())->items[clamp(i, 4)] = 1; }
void flexible_before(int i) { ((struct open *)room())->items[clamp(i, 3) - 1] = 1; }
void one_element(int i) { ((struct hack *)room())->items[clamp(i, 3)] = 1; }

static _Thread_local long cache[2];
static _Thread_local const char identity = 0;
static long *volatile kept;
void next_thread(int i) { cache[clamp(i, 2)] = 1; }
void next_thread_by_pointer(void) { long *at = cache; at[12] = 1; }
void next_thread_from_memory(void) { kept = cache; kept[2] = 1; }
void own_copy(int i) { kept = cache; kept[clamp(i, 1)] = 1; }
void one_identity(void) {
  static const char *_Atomic owner;
  const char *old = __c11_atomic_exchange(&owner, &identity, __ATOMIC_SEQ_CST);
  assert(!old || old == &identity);
}

struct text { unsigned char length; char letters[]; };
static int length_of(const char *letters) { return letters[-1]; }
void header_before(void) { struct text *t = malloc(4); t->length = 3; assert(length_of(t->letters) == 3); }
