/* What C++ programs need from libstdc++.so, under the names that it has there. Handoff links in the
   parts that a library uses.

   Objects are arrays of words here. The linker would take a struct for any of the library's own
   that has the same layout. */
typedef unsigned long size_t;

long handoff_nondet(void);
void handoff_assume(int condition);
void __VERIFIER_atomic_begin(void);
void __VERIFIER_atomic_end(void);
int pthread_mutex_timedlock(void* mutex, const long* deadline);
int pthread_cond_init(void* condition, const void* attributes);
int pthread_cond_destroy(void* condition);
int pthread_cond_signal(void* condition);
int pthread_cond_broadcast(void* condition);
int pthread_cond_wait(void* condition, void* mutex);
int pthread_cond_timedwait(void* condition, void* mutex, const long* deadline);

#define NAMED(symbol, result, name, parameters)                                                    \
  result name parameters __asm__(symbol);                                                          \
  result name parameters

/* With this, shared_ptr counts with atomic operations. */
const char __libc_single_threaded = 0;
const char nothrow __asm__("_ZSt7nothrow") = 0;

/* std::call_once */

_Thread_local void* once_callable __asm__("_ZSt15__once_callable");
_Thread_local void (*once_call)(void) __asm__("_ZSt11__once_call");

void __once_proxy(void) { once_call(); }

/* std::condition_variable, which begins with a pthread_cond_t. A unique_lock begins with a pointer
   to its mutex. */

NAMED("_ZNSt18condition_variableC1Ev", void, construct_condition, (void* self)) {
  pthread_cond_init(self, 0);
}
NAMED("_ZNSt18condition_variableD1Ev", void, destroy_condition, (void* self)) {
  pthread_cond_destroy(self);
}
NAMED("_ZNSt18condition_variable10notify_oneEv", void, notify_one, (void* self)) {
  pthread_cond_signal(self);
}
NAMED("_ZNSt18condition_variable10notify_allEv", void, notify_all, (void* self)) {
  pthread_cond_broadcast(self);
}
NAMED("_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE", void, wait_with_lock,
      (void* self, void** lock)) {
  pthread_cond_wait(self, lock[0]);
}

/* The release of a shared_ptr, whose control block has a virtual table and two counts. This replaces an
   inline function that disposes in two places, which would double the code at each link of a chain. */

NAMED("_ZNSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE10_M_releaseEv", void, release,
      (void (***self)(void*))) {
  enum { dispose = 2, destroy };
  int* const counts = (int*)(self + 1);
  if (__atomic_fetch_sub(&counts[0], 1, __ATOMIC_ACQ_REL) != 1) return;
  (*self)[dispose](self);
  if (__atomic_fetch_sub(&counts[1], 1, __ATOMIC_ACQ_REL) == 1) (*self)[destroy](self);
}

/* The atomic functions on a shared_ptr, for which libstdc++ picks a lock by address. One lock for all
   would order the uses of different pointers, so an update of the pointer stands for its own. */

NAMED("_ZNSt10_Sp_lockerC1EPKv", void, lock_one, (void* self, void** pointer)) {
  __VERIFIER_atomic_begin();
  void* const object = pointer[0];
  void* const counts = pointer[1];
  pointer[0] = object;
  pointer[1] = counts;
}
NAMED("_ZNSt10_Sp_lockerC1EPKvS1_", void, lock_two, (void* self, void** first, void* second)) {
  lock_one(self, first);
}
NAMED("_ZNSt10_Sp_lockerD1Ev", void, unlock_all, (void* self)) { __VERIFIER_atomic_end(); }

/* The unlocking of a std::atomic<std::shared_ptr>: see mask_lock_bit(). */

size_t __handoff_clear_bits(size_t* word, size_t bits, int order) {
  return __atomic_fetch_and(word, ~bits, order);
}

/* A timed wait may time out at any moment, so its deadline does not matter. These replace
   inline functions, which spares the solver the divisions that make a timespec. */
static const long any_deadline[2];

NAMED("_ZNSt9__condvar10wait_untilERSt5mutexR8timespec", void, wait_until,
      (void* self, void* mutex, void* deadline)) {
  pthread_cond_timedwait(self, mutex, any_deadline);
}
NAMED("_ZNSt9__condvar10wait_untilERSt5mutexiR8timespec", void, wait_until_by_clock,
      (void* self, void* mutex, int clock, void* deadline)) {
  pthread_cond_timedwait(self, mutex, any_deadline);
}
NAMED("_ZNSt11timed_mutex12_M_timedlockERK8timespec", _Bool, lock_until,
      (void* self, void* deadline)) {
  return pthread_mutex_timedlock(self, any_deadline) == 0;
}
NAMED("_ZNSt11timed_mutex12_M_clocklockEiRK8timespec", _Bool, lock_until_by_clock,
      (void* self, int clock, void* deadline)) {
  return pthread_mutex_timedlock(self, any_deadline) == 0;
}

/* The clocks give any number of nanoseconds that leaves room to add a duration. */

static long any_time(void) {
  const long time = handoff_nondet();
  handoff_assume((size_t)time < 1UL << 62);
  return time;
}
NAMED("_ZNSt6chrono3_V212steady_clock3nowEv", long, steady_now, (void)) { return any_time(); }
NAMED("_ZNSt6chrono3_V212system_clock3nowEv", long, system_now, (void)) { return any_time(); }

/* std::hash of bytes, as of a thread's id: Austin Appleby's MurmurHash64A. */

NAMED("_ZSt11_Hash_bytesPKvmm", size_t, hash_bytes,
      (const unsigned char* bytes, size_t size, size_t seed)) {
  const size_t factor = 0xc6a4a7935bd1e995;
  size_t hash = seed ^ size * factor;
  for (; size >= 8; size -= 8, bytes += 8) {
    const size_t word = *(const size_t*)bytes * factor;
    hash = (hash ^ (word ^ word >> 47) * factor) * factor;
  }
  for (size_t at = 0; at < size; ++at) hash ^= (size_t)bytes[at] << 8 * at;
  if (size > 0) hash *= factor;
  hash = (hash ^ hash >> 47) * factor;
  return hash ^ hash >> 47;
}

size_t strlen(const char* text) {
  size_t length = 0;
  while (text[length] != 0) ++length;
  return length;
}

/* The growth of std::unordered_map and unordered_set. No code can set their load factor, so it is 1.
   After it, the policy holds the number of elements that fit. */

enum { room = 1 };

NAMED("_ZNKSt8__detail20_Prime_rehash_policy19_M_bkt_for_elementsEm", size_t, buckets_for,
      (size_t* self, size_t elements)) {
  return elements;
}

static size_t next_prime(size_t least) {
#define OR_NEXT(prime) least <= prime ? prime:
  return OR_NEXT(2) OR_NEXT(3) OR_NEXT(5) OR_NEXT(7) OR_NEXT(11) OR_NEXT(13) OR_NEXT(17) OR_NEXT(19)
      OR_NEXT(23) OR_NEXT(29) OR_NEXT(31) OR_NEXT(37) OR_NEXT(41) OR_NEXT(43) OR_NEXT(47)
          OR_NEXT(53) OR_NEXT(59) least | 1;
}

NAMED("_ZNKSt8__detail20_Prime_rehash_policy11_M_next_bktEm", size_t, next_buckets,
      (size_t* self, size_t least)) {
  if (least == 0) return 1;
  return self[room] = next_prime(least);
}

struct growth {
  _Bool is_needed;
  size_t buckets;
};

NAMED("_ZNKSt8__detail20_Prime_rehash_policy14_M_need_rehashEmmm", struct growth, grow,
      (size_t* self, size_t buckets, size_t elements, size_t added)) {
  enum { least_at_first = 11 };
  size_t wanted = elements + added;
  if (wanted <= self[room]) return (struct growth){0};
  if (self[room] == 0 && wanted < least_at_first) wanted = least_at_first;
  if (wanted >= buckets)
    return (struct growth){1, next_buckets(self, wanted < 2 * buckets ? 2 * buckets : wanted + 1)};
  self[room] = buckets;
  return (struct growth){0};
}

/* std::list: a ring of nodes. */

typedef void** node;
enum { next, previous };

static void join(node first, node second) {
  first[next] = second;
  second[previous] = first;
}
NAMED("_ZNSt8__detail15_List_node_base7_M_hookEPS0_", void, hook, (node self, node before)) {
  join(before[previous], self);
  join(self, before);
}
NAMED("_ZNSt8__detail15_List_node_base9_M_unhookEv", void, unhook, (node self)) {
  join(self[previous], self[next]);
}
NAMED("_ZNSt8__detail15_List_node_base11_M_transferEPS0_S1_", void, transfer,
      (node before, node first, node end)) {
  if (before == end) return;
  const node last = end[previous];
  join(first[previous], end);
  join(before[previous], first);
  join(last, before);
}

/* std::map and std::set: a search tree, which is not balanced here. The header is its only red
   node. Its parent is the root, and its children are the least and the greatest node. */

enum { parent = 1, left, right };

static int is_header(node self) { return *(int*)self == 0; }

static node outermost(node self, int side) {
  for (node child; (child = self[side]) != 0;) self = child;
  return self;
}

static node neighbour(node self, int side, int other_side) {
  if (self[side] != 0) return outermost(self[side], other_side);
  node above = self[parent];
  while (!is_header(above) && above[side] == self) {
    self = above;
    above = above[parent];
  }
  return above;
}

static node successor(node self) { return neighbour(self, right, left); }
static node predecessor(node self) {
  return is_header(self) ? self[right] : neighbour(self, left, right);
}

NAMED("_ZSt18_Rb_tree_incrementPSt18_Rb_tree_node_base", node, increment, (node self)) {
  return successor(self);
}
NAMED("_ZSt18_Rb_tree_incrementPKSt18_Rb_tree_node_base", node, increment_const, (node self)) {
  return successor(self);
}
NAMED("_ZSt18_Rb_tree_decrementPSt18_Rb_tree_node_base", node, decrement, (node self)) {
  return predecessor(self);
}
NAMED("_ZSt18_Rb_tree_decrementPKSt18_Rb_tree_node_base", node, decrement_const, (node self)) {
  return predecessor(self);
}

NAMED("_ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_", void, insert,
      (_Bool is_left, node self, node above, node header)) {
  *(int*)self = 1;
  self[parent] = above;
  self[left] = self[right] = 0;
  if (above == header) {
    header[parent] = header[left] = header[right] = self;
  } else if (is_left) {
    above[left] = self;
    if (header[left] == above) header[left] = self;
  } else {
    above[right] = self;
    if (header[right] == above) header[right] = self;
  }
}

/* Puts `other`, which may be null, in the place that `self` has below its parent. */
static void replace(node self, node other, node header) {
  const node above = self[parent];
  if (above == header)
    header[parent] = other;
  else if (above[left] == self)
    above[left] = other;
  else
    above[right] = other;
  if (other != 0) other[parent] = above;
}

static void adopt(node heir, node self, int side) {
  const node child = heir[side] = self[side];
  if (child != 0) child[parent] = heir;
}

NAMED("_ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_", node, erase,
      (node self, node header)) {
  if (header[left] == self) header[left] = successor(self);
  if (header[right] == self) header[right] = predecessor(self);
  if (self[left] == 0 || self[right] == 0) {
    replace(self, self[left] != 0 ? self[left] : self[right], header);
    return self;
  }
  const node heir = outermost(self[right], left);
  replace(heir, heir[right], header);
  adopt(heir, self, left);
  adopt(heir, self, right);
  replace(self, heir, header);
  return self;
}
