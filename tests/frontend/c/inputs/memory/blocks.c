/* The lives, sizes and addresses of blocks. */
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct link { struct link *next; };
struct item { long value; struct link link; };
static void *hide(void *p) { static void *volatile slot; slot = p; return slot; }

void free_static(int i) { static struct item dummy; free(i ? &dummy : malloc(sizeof dummy)); }
void free_not_static(int i) { static struct item dummy; struct item *p = i ? &dummy : malloc(sizeof *p); if (p != &dummy) free(p); }
void free_local(int i) { struct item here; free(i ? &here : malloc(sizeof here)); }
void free_not_local(int i) { struct item here, *p = i ? &here : malloc(sizeof *p); if (!i) free(p); }
void free_member(void) { struct item *p = malloc(sizeof *p); free(&p->link); }
void free_some_member(int i) { struct item *p = malloc(sizeof *p); free(i ? (void *)&p->link : p); }
void free_member_or_link(int i) { struct item *p = malloc(sizeof *p); free(i ? &p->link : malloc(sizeof p->link)); }
void free_twice(void) { void *p = malloc(4); free(p); free(p); }
void free_literal(void) { free((void *)"text"); }
void free_null(void) { free(NULL); }
void free_either_size(int i) { free(hide(i ? malloc(8) : malloc(24))); }
void free_takes_all(int i) { long *p = i ? malloc(8) : malloc(24); free(p); if (!i) p[2] = 1; }
void empty_block(void) { free(malloc(0)); }
void in_empty_block(void) { *(char *)malloc(0) = 1; }

struct node { int key; struct node *next; };
void short_block(void) { struct node *n = malloc(sizeof(int) + sizeof n); n->next = 0; }
void pointer_size(void) { struct item *p = malloc(sizeof p); p->link.next = 0; }
void short_fill(void) { memset(malloc(sizeof(struct node) - 1), 0, sizeof(struct node)); }
void short_assignment(void) { *(struct item *)malloc(15) = (struct item){1}; }
void padding_after_free(void) { struct node *n = malloc(sizeof *n); free(n); memset((char *)n + 4, 0, 4); }
void padding_past_end(void) { struct { long a; char b; } *p = malloc(9), whole = {0}; *p = whole; }

void grow(void) { long *p = malloc(8); *p = 7; p = realloc(p, 24); p[2] = 1; assert(*p == 7); free(p); }
void shrink(void) { long *p = calloc(3, 8); p = realloc(p, 8); p[1] = 1; }
void old_after_realloc(void) { long *p = malloc(8), *q = realloc(p, 16); *p = 1; free(q); }
void realloc_null(void) { long *p = realloc(NULL, 8); *p = 1; assert(realloc(p, 0) == NULL); }
void realloc_static(void) { static long one; free(realloc(&one, 16)); }
void new_part_is_junk(void) { long *p = realloc(calloc(1, 8), 16); assert(p[1] == 0); }
void bad_alignment(void) { void *p = 0; assert(posix_memalign(&p, 4, 16) == EINVAL && !p); }
void page_alignment(void) { assert((uintptr_t)aligned_alloc(4096, 8) % 4096 == 0); }

void apart(void) {
  struct { pthread_mutex_t mutex; long value; } *slab = malloc(sizeof *slab);
  long *other = malloc(sizeof *other);
  assert((uintptr_t)other - (uintptr_t)slab >= sizeof *slab);
}
void apart_on_stack(void) { long a[2]; int b; assert((char *)&b < (char *)a || (char *)&b >= (char *)(a + 2)); }
void any_order(void) { assert(malloc(8) < malloc(8)); }
void high_tag(void) { long *p = malloc(8); *(long *)(((uintptr_t)p | 7UL << 48) & 0xFFFFFFFFFFFF) = 1; free(p); }
void signed_tag(void) { long *p = malloc(8); *(long *)((intptr_t)((uintptr_t)p << 16 | 9) >> 16) = 1; free(p); }
void aligned_local(void) { _Alignas(64) struct link me; assert(((uintptr_t)&me & 63) == 0); }
void unaligned_local(void) { struct link me; assert(((uintptr_t)&me & 63) == 0); }

static const struct link nil;
void write_const(void) { static struct link *head = (struct link *)&nil; head->next = head; }
void spare_const(int i) { static struct link real; struct link *p = i ? &real : (struct link *)&nil; if (i) p->next = p; }
void fill_const(void) { memset((void *)&nil, 0, sizeof nil); }
void update_const(void) { static const int one = 1; __sync_fetch_and_add((int *)&one, 0); }
void write_literal(void) { char *text = "abc"; text[1] = 0; }

void free_by_mask(void) { long *slab = aligned_alloc(8192, 32); free((void *)((uintptr_t)(slab + 2) & -8192)); }
void tag_in_union(void) { union { long *to; uint16_t parts[4]; } u = {malloc(8)}; u.parts[3] = 0; *u.to = 1; }
void hole_is_not_free(void) { struct { long a; _Alignas(32) long b; } *p = aligned_alloc(32, 64); p->a = 0; assert((char *)p + 16 != malloc(8)); }

void lands_on_halves(int bytes) {
  struct { long wide; int low, high; } *p = calloc(1, 16);
  *(long *)(((uintptr_t)p << 4 | (bytes & 8) << 4) >> 4) = -1;
  assert(p->high == 0);
}
void large_block(void) { char *p = malloc(100000); p[99999] = 1; assert(p[99999] == 1); free(p); }
void past_large_block(void) { char *p = malloc(100000); p[100000] = 1; }

static void *slot = (void *)0x100;
void is_no_mark(void) { slot = malloc(8); assert(slot != (void *)0x100); }

/* With this many cells, a counterexample first tries the blocks in the order of their allocation. */
void many_cells_descend(void) { long *first = malloc(400), *second = malloc(400); assert((uintptr_t)first < (uintptr_t)second); }
