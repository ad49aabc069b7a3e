/* A client's pointer that the code finds to be an address in the library, by a roundabout test.
   Each function then writes through it, which must change what the library reads. */
// clang-format off
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct link { struct link *next; };
struct item { long key; struct link link; };
struct box { long *p; };
#define WRITES_IF(test) static long mode; long *own = &mode; if (test) *p = 1; assert(mode == 0)
#define BITS(pointer) ((uintptr_t)(pointer))

static uintptr_t hash(void *p) { return (BITS(p) ^ BITS(p) >> 32) * 3; }
static int same_bytes(void *a, void *b) {
  int differs = 0;
  for (int i = 0; i < 8; ++i) differs |= ((unsigned char *)a)[i] != ((unsigned char *)b)[i];
  return !differs;
}

void by_memcmp(long *p) { WRITES_IF(memcmp(&p, &own, sizeof p) == 0); }
void by_bytes(long *p) { WRITES_IF(same_bytes(&p, &own)); }
void by_halves(long *p) { WRITES_IF((uint32_t)BITS(p) == (uint32_t)BITS(own) && BITS(p) >> 32 == BITS(own) >> 32); }
void by_hash(long *p) { WRITES_IF(hash(p) == hash(own)); }
void by_negation(long *p) { WRITES_IF(BITS(p) + -BITS(own) == 0); }
void by_masks(long *p) { WRITES_IF(!(BITS(p) & ~BITS(own)) && !(~BITS(p) & BITS(own))); }
void by_truth(long *p) { WRITES_IF(BITS(p) + ~BITS(own) + 1 ? 0 : 1); }
void in_box(struct box *box) { long *p = box->p; WRITES_IF(p == own); }
void in_box_by_memcmp(struct box *box) { long *p = box->p; WRITES_IF(memcmp(box, &own, sizeof p) == 0); }
void around(struct link *link) {
  static struct item own;
  struct item *item = (struct item *)((char *)link - offsetof(struct item, link));
  if (item == &own) item->key = 1;
  assert(own.key == 0);
}
void inside(struct link *link) {
  static struct item own;
  if (link == &own.link) ((struct item *)((char *)link - offsetof(struct item, link)))->key = 1;
  assert(own.key == 0);
}
