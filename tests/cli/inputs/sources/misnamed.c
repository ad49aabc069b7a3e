/* A stack whose names say the opposite of what its functions do. */
#include <pthread.h>
#include <stddef.h>

struct node { struct node *next; long key; };
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct node *top;
#define LOCKED(code) do { pthread_mutex_lock(&mutex); code; pthread_mutex_unlock(&mutex); } while (0)

void inspect(struct node *n) { LOCKED(n->next = top; top = n); }
struct node *peek(void) { struct node *n; LOCKED(n = top; if (n) top = n->next); return n ? n : (void *)-1; }
struct node *pop(void) { struct node *n; LOCKED(n = top); return n; }
int push(struct node *n) { int same; LOCKED(same = top && top->key == n->key); return same; }
_Bool give(struct node *n) { _Bool is_top; LOCKED(is_top = n && top == n; if (is_top) top = n->next); return is_top; }
