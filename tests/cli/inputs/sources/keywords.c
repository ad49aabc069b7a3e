/* Names that mean something else in a model. */
#include <stdatomic.h>
#include <stddef.h>

struct contract { struct contract *atomic; long requires; };
static _Atomic(struct contract *) slot;

_Bool atomic(struct contract *result, int emp, int new, int $) {
  struct contract *none = NULL;
  result->requires = emp + new + $;
  return atomic_compare_exchange_strong(&slot, &none, result);
}

struct contract *entnehmen_ä(void) { return atomic_exchange(&slot, NULL); }
int check(int by, int NULL_, int tid) { return by + NULL_ + tid; }
